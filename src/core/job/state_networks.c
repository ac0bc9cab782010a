#include "base/error.h"
#include "job/state.h"

fesfm_status state_of_flow(archive *a, trainer *t) {
  archive_int(a, "lessons", &t->points.count, 0, TRAINING_POINTS);
  if (a->loading && !(t->points.list = NEW(&t->point_memory, training_point, t->points.count)))
    return OUT_OF_MEMORY();
  archive_array(a, NAMED("lessons"), TENSOR_F64, t->points.list,
                (size_t)t->points.count * DOUBLES(training_point));
  archive_array(a, NAMED("flow.axes"), TENSOR_F64, t->flow.axes,
                (size_t)t->flow.dims * DOUBLES(flow_axis));
  for (int k = 0; k < FLOW_NETWORKS; k++) {
    const size_t count = (size_t)t->flow.networks[k].count;
    archive_array(a, NUMBERED("flow.%d", k), TENSOR_F32, t->flow.networks[k].parameters, count);
    archive_array(a, NUMBERED("flow.%d.mean", k), TENSOR_F32, t->optimizers[k].mean, count);
    archive_array(a, NUMBERED("flow.%d.square", k), TENSOR_F32, t->optimizers[k].square, count);
    archive_count(a, (const char *[]){"flow.0.steps", "flow.1.steps", "flow.2.steps"}[k],
                  &t->optimizers[k].steps);
  }
  return a->status;
}

fesfm_status state_of_warmup(archive *a, warmup *w, annealer *walkers,
                             const fesfm_job_options *options) {
  archive_int(a, "warmup.ready", &w->ready, 0, options->warmup > 0);
  if (!w->ready) return a->status;
  if (a->loading) TRY(warmup_init(w, walkers->protocol, &walkers->ensemble, options->epsilon));
  archive_items(a, NAMED("warmup.gain"), TENSOR_F64, &w->gain, (int[]){1, 1, 1, 1});
  archive_array(a, NAMED("warmup.spreading"), TENSOR_F64, w->spreading,
                (size_t)plan_stages(&walkers->protocol->plan) + 1);
  for (int k = 0; k < DRIFTS; k++) {
    drift *d = &w->drifts[k];
    archive_array(a, NUMBERED("drift.%d", k), TENSOR_F32, d->network.parameters,
                  (size_t)d->network.count);
    archive_array(a, NUMBERED("drift.%d.size", k), TENSOR_F64, &d->size, 1);
    archive_array(a, NUMBERED("drift.%d.centre", k), TENSOR_F64, d->features.centre,
                  (size_t)d->features.count);
    archive_array(a, NUMBERED("drift.%d.scale", k), TENSOR_F64, d->features.scale,
                  (size_t)d->features.count);
  }
  return a->status;
}
