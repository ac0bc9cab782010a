#include "flow/loss.h"

#include <string.h>

#include "backend/backend.h"
#include "base/numeric.h"

void loss_work_init(loss_work *work, const flow *f, arena *memory) {
  for (int k = 0; k < FLOW_NETWORKS; k++)
    work->passes[k] = mlp_pass_make(&f->networks[k], LOSS_BATCH, k == FLOW_U ? f->dims : 0,
                                    backend_vector(0)->logistic, memory);
}

losses loss_evaluate(const flow *f, loss_work *work) {
  const int dims = f->dims, block = LOSS_BATCH * dims, inputs = f->networks[FLOW_U].sizes[0];
  const mlp_pass *passes = work->passes;
  for (int i = 0; i < LOSS_BATCH; i++) {
    flow_input(f, work->batch[i]->s, work->batch[i]->progress, &passes[FLOW_U], i);
    passes[FLOW_C].activations[0][i] = passes[FLOW_U].activations[0][i * inputs];
  }
  memcpy(passes[FLOW_V].activations[0], passes[FLOW_U].activations[0],
         sizeof(float) * LOSS_BATCH * inputs);
  const float *out[FLOW_NETWORKS];
  float *adjoint[FLOW_NETWORKS];
  for (int k = 0; k < FLOW_NETWORKS; k++) {
    out[k] = mlp_forward(&f->networks[k], &passes[k]);
    adjoint[k] = passes[k].adjoints[f->networks[k].layers];
  }
  memset(adjoint[FLOW_U], 0, sizeof(float) * block * (1 + dims));

  losses sum = {0, 0};
  for (int i = 0; i < LOSS_BATCH; i++) {
    const training_point *point = work->batch[i];
    double residual = point->rate + out[FLOW_C][i];
    for (int a = 0, e = i * dims; a < dims; a++, e++) {
      const double width = f->axes[a].width, miss = out[FLOW_V][e] - point->slope[a] * width;
      sum.mean_force += square(miss) / LOSS_BATCH;
      adjoint[FLOW_V][e] = (float)(2 * miss / LOSS_BATCH);
      double slope = 0;
      const double envelope = flow_envelope(f, a, point->s[a], &slope);
      work->by_value[i][a] =
          (float)(envelope * (out[FLOW_V][e] / width - point->jacobian_slope[a]) - slope);
      work->by_slope[i][a] = (float)-envelope;
      residual += work->by_value[i][a] * out[FLOW_U][e] +
                  work->by_slope[i][a] * out[FLOW_U][(1 + a) * block + e];
    }
    sum.transport += square(residual) / LOSS_BATCH;
    work->residual[i] = (float)residual;
    const float pull = adjoint[FLOW_C][i] = (float)(2 * residual / LOSS_BATCH);
    for (int a = 0, e = i * dims; a < dims; a++, e++) {
      adjoint[FLOW_U][e] = pull * work->by_value[i][a];
      adjoint[FLOW_U][(1 + a) * block + e] = pull * work->by_slope[i][a];
    }
  }
  return sum;
}
