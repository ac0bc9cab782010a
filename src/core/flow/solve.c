/* Least squares for the last layers. */
#include <cblas.h>
#include <math.h>

#include "base/eigen.h"
#include "base/error.h"
#include "flow/train.h"

typedef struct normal_equations {
  int size, columns;
  double *matrix, *sides;
  double *rows, *misses; /* of one batch */
} normal_equations;

static normal_equations equations_make(int size, int columns, arena *memory) {
  return (normal_equations){size, columns, NEW(memory, double, size * size), NEW(memory, double, size * columns),
                            NEW(memory, double, LOSS_BATCH * size), NEW(memory, double, LOSS_BATCH * columns)};
}

static void equations_add(const normal_equations *e) {
  cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, e->size, LOSS_BATCH, 1, e->rows, e->size, 1, e->matrix, e->size);
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, e->size, e->columns, LOSS_BATCH, -1, e->rows, e->size, e->misses, e->columns, 1, e->sides, e->columns);
}

/* Leaves the change in `sides`. The damping keeps the weights small enough for single precision. */
static int equations_solve(const normal_equations *e) {
  double trace = 0;
  for (int i = 0; i < e->size; i++) trace += e->matrix[i * (e->size + 1)];
  for (int i = 0; i < e->size; i++) e->matrix[i * (e->size + 1)] += 1e-7 * trace / e->size;
  if (!isfinite(trace) || !cholesky_factor(e->size, e->matrix)) return 0;
  cholesky_solve(e->size, e->matrix, e->columns, e->sides);
  return 1;
}

static int hidden_of(const mlp *net) { return net->sizes[net->layers - 1]; }

/* Fills `row` with factor times the last hidden layer and 1, plus slope_factor times a tangent of it. */
static double *put_features(const trainer *t, int network, int i, double factor, int tangent, double slope_factor, double *row) {
  const mlp *net = &t->flow.networks[network];
  const int n = hidden_of(net);
  const float *hidden = t->work.passes[network].activations[net->layers - 1] + i * n;
  for (int k = 0; k < n; k++) row[k] = factor * hidden[k] + slope_factor * hidden[tangent * LOSS_BATCH * n + k];
  row[n] = factor;
  return row + n + 1;
}

/* Adds a change, laid out like a row of features with the given stride, to one output. */
static const double *apply(mlp *net, int output, const double *change, int stride) {
  const int n = hidden_of(net);
  float *weights = net->parameters + mlp_offset(net, net->layers - 1);
  for (int k = 0; k < n; k++) weights[output * n + k] += (float)change[k * stride];
  weights[net->sizes[net->layers] * n + output] += (float)change[n * stride];
  return change + (n + 1) * stride;
}

static void load_batch(trainer *t, int batch, int batches) {
  for (int i = 0; i < LOSS_BATCH; i++) t->work.batch[i] = &t->lessons.list[i * batches + batch];
  loss_evaluate(&t->flow, &t->work);
}

fesfm_status trainer_solve(trainer *t) {
  SCRATCH(scratch);
  mlp *u = &t->flow.networks[FLOW_U], *v = &t->flow.networks[FLOW_V], *c = &t->flow.networks[FLOW_C];
  const int dims = t->flow.dims, batches = t->lessons.count / LOSS_BATCH;
  const normal_equations force = equations_make(hidden_of(v) + 1, dims, &scratch);
  const normal_equations transport = equations_make(dims * (hidden_of(u) + 1) + hidden_of(c) + 1, 1, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  if (batches < 8) return FESFM_OK;

  for (int b = 0; b < batches; b++) {
    load_batch(t, b, batches);
    for (int i = 0; i < LOSS_BATCH; i++) put_features(t, FLOW_V, i, 1, 0, 0, force.rows + i * force.size);
    for (int e = 0; e < LOSS_BATCH * dims; e++) force.misses[e] = t->work.passes[FLOW_V].adjoints[v->layers][e] * LOSS_BATCH / 2;
    equations_add(&force);
  }
  if (equations_solve(&force))
    for (int a = 0; a < dims; a++) apply(v, a, force.sides + a, dims);

  for (int b = 0; b < batches; b++) {
    load_batch(t, b, batches);
    double *row = transport.rows;
    for (int i = 0; i < LOSS_BATCH; i++) {
      for (int a = 0; a < dims; a++) row = put_features(t, FLOW_U, i, t->work.by_value[i][a], 1 + a, t->work.by_slope[i][a], row);
      row = put_features(t, FLOW_C, i, 1, 0, 0, row);
      transport.misses[i] = t->work.residual[i];
    }
    equations_add(&transport);
  }
  if (!equations_solve(&transport)) return FESFM_OK;
  const double *change = transport.sides;
  for (int a = 0; a < dims; a++) change = apply(u, a, change, 1);
  apply(c, 0, change, 1);
  return FESFM_OK;
}
