#include "drift/drift.h"

#include <string.h>

#include "backend/backend.h"

enum { WIDTH = 64 };

drift drift_make(const fesfm_cv *cv, int by_distances, const int *pinned, arena *memory) {
  drift d = {.cv = cv,
             .features = features_make(cv, by_distances, memory),
             .size = 1,
             .pinned = {pinned[0], pinned[1], pinned[2]}};
  d.network = mlp_make(3, (int[]){d.features.count, WIDTH, WIDTH, 1}, memory);
  return d;
}

void drift_assign(drift *to, const drift *from) {
  to->size = from->size;
  memcpy(to->features.centre, from->features.centre, sizeof(double) * from->features.count);
  memcpy(to->features.scale, from->features.scale, sizeof(double) * from->features.count);
  memcpy(to->network.parameters, from->network.parameters, sizeof(float) * from->network.count);
}

drift_layout drift_pack(const drift *d, arena *memory) {
  const mlp *net = &d->network;
  drift_layout packed = {
      d->features, {.layers = net->layers, .activation = ACTIVATION_SILU}, d->size};
  double *twice = NEW(memory, double, net->count);
  if (!twice) return packed;
  for (int i = 0; i < net->count; i++) twice[i] = net->parameters[i];
  for (int l = 0; l < net->layers; l++) {
    const int weights = mlp_offset(net, l), biases = weights + net->sizes[l] * net->sizes[l + 1];
    packed.network.weights[l] = (twin_array){net->parameters + weights, twice + weights};
    packed.network.biases[l] = (twin_array){net->parameters + biases, twice + biases};
  }
  memcpy(packed.network.sizes, net->sizes, (size_t)(net->layers + 1) * sizeof *net->sizes);
  packed.network.widest = d->features.count > WIDTH ? d->features.count : WIDTH;
  return packed;
}

drift_work drift_work_make(const drift *d, int batch, int tangents, arena *memory) {
  const drift_work work = {
      mlp_pass_make(&d->network, batch, tangents, backend_vector(0)->logistic, memory),
      NEW(memory, feature_point, batch)};
  for (int i = 0; i < batch && work.points; i++)
    work.points[i] = (feature_point){.cv = d->cv,
                                     .cv_gradient = NEW(memory, double, d->cv->layout.room),
                                     .spare = NEW(memory, double, d->features.count)};
  return work;
}

void drift_evaluate(const drift *d, drift_work *work, int count, const double *x, double progress,
                    double *b) {
  const fesfm_system *system = d->cv->system;
  const size_t n = 3 * (size_t)system->atoms;
  mlp_pass *pass = &work->pass;
  pass->batch = count;
  for (int i = 0; i < count; i++) {
    work->points[i].x = x + i * n;
    features_at(&d->features, progress, &work->points[i],
                pass->activations[0] + i * d->features.count);
    pass->adjoints[d->network.layers][i] = (float)d->size;
  }
  mlp_forward(&d->network, pass);
  mlp_backward(&d->network, pass, NULL);
  for (int i = 0; i < count; i++) {
    features_pull(&d->features, &work->points[i], pass->adjoints[0] + i * d->features.count,
                  b + i * n);
    system_project(system, d->pinned, b + i * n);
  }
}
