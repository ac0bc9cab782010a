#include "drift/nets.h"

#define PROBE_STEP 0.05

void nets_work_init(nets_work *work, const drift *d, arena *memory) {
  const int n = 3 * d->features.cv->system->atoms;
  work->points = drift_work_make(d, 4 * NETS_BATCH, 1, memory);
  work->x = NEW(memory, double, n);
  work->probe = NEW(memory, double, n);
  work->direction = NEW(memory, double, n);
}

static void draw_signs(int count, random_stream *stream, double *signs) {
  uint32_t bits = 0;
  for (int i = 0; i < count; i++, bits >>= 1) {
    if (i % 32 == 0) bits = (uint32_t)(random_uniform(stream) * 0x1p32);
    signs[i] = bits & 1 ? 1 : -1;
  }
}

/* As b is a gradient, each residual is the sum of two directional derivatives of the network. */
double nets_loss(const drift *d, nets_work *work, random_stream *stream) {
  enum { ROWS = 4 * NETS_BATCH };
  const fesfm_system *system = d->features.cv->system;
  const mlp_pass *pass = &work->points.pass;
  const int n = 3 * system->atoms, inputs = d->features.count;
  feature_point *point = work->points.points;
  point->x = work->x;
  for (int row = 0; row < ROWS; row++) {
    const nets_sample *sample = &work->batch[row / 4];
    const double h = row % 2 ? -PROBE_STEP : PROBE_STEP;
    if (row % 2 == 0) {
      draw_signs(n, stream, work->probe);
      system_project(system, d->pinned, work->probe);
    }
    for (int i = 0; i < n; i++) {
      work->x[i] = sample->x[i] + h * work->probe[i];
      work->direction[i] = d->size / 2 * (sample->gradient[i] - work->probe[i] * (1 / h));
    }
    features_at(&d->features, sample->progress, point, pass->activations[0] + row * inputs);
    features_along(&d->features, point, work->direction, pass->activations[0] + (ROWS + row) * inputs);
  }

  const float *rates = mlp_forward(&d->network, pass) + ROWS;
  float *adjoint = pass->adjoints[d->network.layers];
  double loss = 0;
  for (int i = 0; i < NETS_BATCH; i++) {
    const double both[2] = {work->batch[i].rate + rates[4 * i] + rates[4 * i + 1], work->batch[i].rate + rates[4 * i + 2] + rates[4 * i + 3]};
    loss += both[0] * both[1] / NETS_BATCH;
    work->residuals[i] = (both[0] + both[1]) / 2;
    for (int k = 0; k < 4; k++) {
      adjoint[4 * i + k] = 0;
      adjoint[ROWS + 4 * i + k] = (float)(both[k < 2] / NETS_BATCH);
    }
  }
  return loss;
}
