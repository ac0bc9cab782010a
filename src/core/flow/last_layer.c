#include "flow/last_layer.h"

#include <cblas.h>
#include <math.h>

#include "base/eigen.h"

normal_equations equations_make(int size, int columns, int batch, arena *memory) {
  return (normal_equations){size,
                            columns,
                            batch,
                            NEW(memory, double, (size * size)),
                            NEW(memory, double, (size * columns)),
                            NEW(memory, double, (batch * size)),
                            NEW(memory, double, (batch * columns))};
}

void equations_add(const normal_equations *e, double weight) {
  cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, e->size, e->batch, weight, e->rows, e->size, 1,
              e->matrix, e->size);
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, e->size, e->columns, e->batch, -weight,
              e->rows, e->size, e->misses, e->columns, 1, e->sides, e->columns);
}

int equations_solve(const normal_equations *e, double damping) {
  double trace = 0;
  for (int i = 0; i < e->size; i++) trace += e->matrix[i * (e->size + 1)];
  for (int i = 0; i < e->size; i++) e->matrix[i * (e->size + 1)] += damping * trace / e->size;
  if (!isfinite(trace) || !cholesky_factor(e->size, e->matrix)) return 0;
  cholesky_solve(e->size, e->matrix, e->columns, e->sides);
  return 1;
}

const double *last_layer_change(mlp *net, int output, const double *change, int stride) {
  const int n = last_hidden_size(net);
  float *weights = net->parameters + mlp_offset(net, net->layers - 1);
  for (int k = 0; k < n; k++) weights[output * n + k] += (float)change[k * stride];
  weights[net->sizes[net->layers] * n + output] += (float)change[n * stride];
  return change + (n + 1) * stride;
}
