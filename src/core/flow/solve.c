/* Least squares for the last layers of the flow. */
#include "base/error.h"
#include "flow/last_layer.h"
#include "flow/train.h"

/* Fills `row` with factor times the last hidden layer and 1, plus slope_factor times a tangent of
 * it. */
static double *put_features(const trainer *t, int network, int i, double factor, int tangent,
                            double slope_factor, double *row) {
  const mlp *net = &t->flow.networks[network];
  const int n = last_hidden_size(net);
  const float *hidden = t->work.passes[network].activations[net->layers - 1] + i * n;
  for (int k = 0; k < n; k++)
    row[k] = factor * hidden[k] + slope_factor * hidden[tangent * LOSS_BATCH * n + k];
  row[n] = factor;
  return row + n + 1;
}

static void load_batch(trainer *t, int batch, int batches) {
  for (int i = 0; i < LOSS_BATCH; i++) t->work.batch[i] = &t->points.list[i * batches + batch];
  loss_evaluate(&t->flow, &t->work);
}

fesfm_status trainer_solve(trainer *t) {
  SCRATCH(scratch);
  mlp *u = &t->flow.networks[FLOW_U], *v = &t->flow.networks[FLOW_V],
      *c = &t->flow.networks[FLOW_C];
  const int dims = t->flow.dims, batches = t->points.count / LOSS_BATCH;
  const normal_equations force =
      equations_make(last_hidden_size(v) + 1, dims, LOSS_BATCH, &scratch);
  const normal_equations transport = equations_make(
      dims * (last_hidden_size(u) + 1) + last_hidden_size(c) + 1, 1, LOSS_BATCH, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  if (batches < LEAST_SOLVED_BATCHES) return FESFM_OK;

  for (int b = 0; b < batches; b++) {
    load_batch(t, b, batches);
    for (int i = 0; i < LOSS_BATCH; i++)
      put_features(t, FLOW_V, i, 1, 0, 0, force.rows + i * force.size);
    for (int e = 0; e < LOSS_BATCH * dims; e++)
      force.misses[e] = t->work.passes[FLOW_V].adjoints[v->layers][e] * LOSS_BATCH / 2;
    equations_add(&force, 1);
  }
  if (equations_solve(&force, FLOW_DAMPING))
    for (int a = 0; a < dims; a++) last_layer_change(v, a, force.sides + a, dims);

  for (int b = 0; b < batches; b++) {
    load_batch(t, b, batches);
    double *row = transport.rows;
    for (int i = 0; i < LOSS_BATCH; i++) {
      for (int a = 0; a < dims; a++)
        row =
            put_features(t, FLOW_U, i, t->work.by_value[i][a], 1 + a, t->work.by_slope[i][a], row);
      row = put_features(t, FLOW_C, i, 1, 0, 0, row);
      transport.misses[i] = t->work.residual[i];
    }
    equations_add(&transport, 1);
  }
  if (!equations_solve(&transport, FLOW_DAMPING)) return FESFM_OK;
  const double *change = transport.sides;
  for (int a = 0; a < dims; a++) change = last_layer_change(u, a, change, 1);
  last_layer_change(c, 0, change, 1);
  return FESFM_OK;
}
