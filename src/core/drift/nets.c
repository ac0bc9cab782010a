#include "drift/nets.h"

#include <string.h>

#include "base/numeric.h"

#define PROBE_STEP 0.05

void nets_work_init(nets_work *work, const drift *d, arena *memory) {
  const int n = 3 * d->cv->system->atoms;
  work->points = drift_work_make(d, NETS_ROWS, 1, memory);
  work->x = NEW(memory, double, n);
  work->axis = NEW(memory, double, n);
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

static void stretch(int n, double squared_length, double *v) {
  const double factor = sqrt(squared_length / (inner(n, v, v) + 1e-300));
  for (int i = 0; i < n; i++) v[i] *= factor;
}

/* The unit vector along the gradient of the first CV. */
static void find_axis(const drift *d, const nets_work *work, const nets_sample *sample,
                      float *spare) {
  const fesfm_cv *cv = d->cv;
  const cv_component *first = cv->layout.components;
  feature_point *point = work->points.points;
  point->x = sample->x;
  features_at(&d->features, 0, point, spare);
  memset(work->axis, 0, sizeof(double) * 3 * cv->system->atoms);
  for (int e = 0; e < 3 * first->count; e++)
    work->axis[3 * cv->atoms[e / 3] + e % 3] = point->cv_gradient[e];
  system_project(cv->system, d->pinned, work->axis);
  stretch(3 * cv->system->atoms, 1, work->axis);
}

/* Random signs across the axis, with a length that makes a unit matrix have its exact trace. */
static void draw_probe(const drift *d, const nets_work *work, random_stream *stream) {
  const fesfm_system *system = d->cv->system;
  const int n = 3 * system->atoms;
  for (int i = 0; i < n; i++) work->probe[i] = n > 48 ? 0 : random_normal(stream);
  if (n > 48) draw_signs(n, stream, work->probe); /* in few dimensions, signs are not even enough */
  system_project(system, d->pinned, work->probe);
  const double along = inner(n, work->probe, work->axis);
  for (int i = 0; i < n; i++) work->probe[i] -= along * work->axis[i];
  stretch(n, system_freedom(system, d->pinned) - 1, work->probe);
}

/* As b is a gradient, each residual is a sum of directional derivatives of the network. */
double nets_loss(const drift *d, nets_work *work, random_stream *stream) {
  const mlp_pass *pass = &work->points.pass;
  const int n = 3 * d->cv->system->atoms, inputs = d->features.count;
  for (int row = 0; row < NETS_ROWS; row++) {
    const nets_sample *sample = &work->batch[row / NETS_POINTS];
    const int on_axis = row % NETS_POINTS < 2;
    const double h = row % 2 ? -PROBE_STEP : PROBE_STEP, *z = on_axis ? work->axis : work->probe;
    if (row % 2 == 0 && on_axis) find_axis(d, work, sample, pass->activations[0] + row * inputs);
    if (row % 2 == 0 && !on_axis) draw_probe(d, work, stream);
    for (int i = 0; i < n; i++) {
      work->x[i] = sample->x[i] + h * z[i];
      work->direction[i] = d->size / 2 * (on_axis * sample->gradient[i] - z[i] * (1 / h));
    }
    work->points.points->x = work->x;
    features_at(&d->features, sample->progress, work->points.points,
                pass->activations[0] + row * inputs);
    features_along(&d->features, work->points.points, work->direction,
                   pass->activations[0] + (NETS_ROWS + row) * inputs);
  }

  const float *rates = mlp_forward(&d->network, pass) + NETS_ROWS;
  float *adjoint =
      (float *)memset(pass->adjoints[d->network.layers], 0, sizeof(float) * NETS_ROWS) + NETS_ROWS;
  double loss = 0;
  for (int i = 0; i < NETS_BATCH; i++, rates += NETS_POINTS) {
    double *r = work->residuals[i];
    for (int k = 0; k < 2; k++)
      r[k] = work->batch[i].rate + rates[0] + rates[1] + rates[2 + 2 * k] + rates[3 + 2 * k];
    loss += r[0] * r[1] / NETS_BATCH;
    for (int k = 0; k < NETS_POINTS; k++)
      *adjoint++ = (float)((k < 2 ? r[0] + r[1] : r[k < 4]) / NETS_BATCH);
  }
  return loss;
}

/* A product is the square of the mean less the square of half the difference. */
void nets_equations(const drift *d, const nets_work *work, const normal_equations *e) {
  const int n = last_hidden_size(&d->network);
  const float *rates = work->points.pass.activations[d->network.layers - 1] + NETS_ROWS * n;
  for (int sign = 1; sign >= -1; sign -= 2) {
    for (int i = 0; i < NETS_BATCH; i++) {
      const float *own = rates + i * NETS_POINTS * n;
      double *row = e->rows + i * e->size;
      for (int k = 0; k < n; k++)
        row[k] = (sign > 0 ? (double)own[k] + own[n + k] : 0) +
                 ((double)own[2 * n + k] + own[3 * n + k] +
                  sign * ((double)own[4 * n + k] + own[5 * n + k])) /
                     2;
      for (int k = n; k < e->size; k++)
        row[k] = sign > 0 ? cos((k - n) * acos(2 * work->batch[i].progress - 1)) : 0;
      e->misses[i] = (work->residuals[i][0] + sign * work->residuals[i][1]) / 2;
    }
    equations_add(e, sign);
  }
}
