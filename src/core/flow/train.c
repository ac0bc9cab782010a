#include "flow/train.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

fesfm_status trainer_init(trainer *t, int dims, const cv_transform *transforms, uint32_t seed) {
  t->seed = seed;
  t->flow = flow_make(dims, transforms, &t->memory);
  for (int k = 0; k < FLOW_NETWORKS; k++)
    t->optimizers[k] = adam_make(&t->flow.networks[k], &t->memory);
  loss_work_init(&t->work, &t->flow, &t->memory);
  if (t->memory.failed) return OUT_OF_MEMORY();
  for (uint32_t k = 0; k < FLOW_NETWORKS; k++) {
    random_stream stream = random_open(seed, RANDOM_NETWORK, k, 0, 0);
    mlp_randomize(&t->flow.networks[k], &stream);
  }
  return FESFM_OK;
}

void trainer_free(trainer *t) {
  arena_free(&t->memory);
  arena_free(&t->point_memory);
}

/* The equation holds at every point, so any weight is allowed. The density itself would hide from
 * the hidden layers the barriers across which the mass must pass. */
fesfm_status trainer_draw_points(trainer *t, const surface *known, int count) {
  arena_free(&t->point_memory);
  TRY(training_set_draw(known, count, TRAINING_POWER, &t->point_memory, &t->points));
  training_set_fit_axes(known, &t->points, &t->flow);
  return FESFM_OK;
}

void trainer_steps(trainer *t, int steps, double first_rate, double last_rate) {
  t->losses = (losses){0, 0};
  for (int step = 0; step < steps && t->points.count > 0; step++) {
    random_stream stream = random_open(t->seed, RANDOM_BATCH, (uint32_t)t->optimizers->steps, 0, 0);
    /* The training points are in order of progress: one from each part. */
    for (int i = 0; i < LOSS_BATCH; i++)
      t->work.batch[i] =
          &t->points.list[(int)((i + random_uniform(&stream)) / LOSS_BATCH * t->points.count)];
    const losses now = loss_evaluate(&t->flow, &t->work);
    t->losses.mean_force += now.mean_force / steps;
    t->losses.transport += now.transport / steps;
    for (int k = 0; k < FLOW_NETWORKS; k++) {
      mlp_backward(&t->flow.networks[k], &t->work.passes[k], t->optimizers[k].gradient);
      adam_step(&t->optimizers[k], adam_rate(first_rate, last_rate, (double)step / steps),
                &t->flow.networks[k]);
    }
  }
}

static void copy_flow(const flow *from, flow *to) {
  memcpy(to->axes, from->axes, sizeof to->axes);
  for (int k = 0; k < FLOW_NETWORKS; k++)
    memcpy(to->networks[k].parameters, from->networks[k].parameters,
           (size_t)from->networks[k].count * sizeof(float));
}

fesfm_status trainer_finish(const trainer *t, const surface *known, int steps, arena *memory,
                            flow *out) {
  *out = flow_make(known->dims, known->transforms, memory);
  if (memory->failed) return OUT_OF_MEMORY();
  copy_flow(&t->flow, out);
  if (steps == 0) return FESFM_OK;
  __attribute__((cleanup(trainer_free))) trainer copy = {0};
  TRY(trainer_init(&copy, known->dims, known->transforms, t->seed));
  copy_flow(out, &copy.flow);
  TRY(trainer_draw_points(&copy, known, FINAL_TRAINING_POINTS));
  trainer_steps(&copy, steps, FINAL_LEARNING_RATE, FINAL_LAST_RATE);
  /* The last layers take the density as it is, under which errors of the flux cancel. */
  TRY(training_set_draw(known, FINAL_TRAINING_POINTS, 1, &copy.point_memory, &copy.points));
  TRY(trainer_solve(&copy));
  copy_flow(&copy.flow, out);
  return FESFM_OK;
}
