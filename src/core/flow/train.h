/* Trains the flow. */
#ifndef FESFM_FLOW_TRAIN_H
#define FESFM_FLOW_TRAIN_H

#include "flow/loss.h"

typedef struct trainer {
  arena memory, point_memory;
  uint32_t seed;
  struct flow flow;
  adam optimizers[FLOW_NETWORKS];
  loss_work work;
  struct training_set points;
  struct losses losses; /* of the last call */
} trainer;

/* `t` starts as zeros. Free it after a failure too. */
fesfm_status trainer_init(trainer *t, int dims, const cv_transform *transforms, uint32_t seed);
void trainer_free(trainer *t);
/* Takes new training points from a surface. */
fesfm_status trainer_draw_points(trainer *t, const surface *known, int count);
/* Steps of Adam, with a rate that goes from the first to the last along a cosine. */
void trainer_steps(trainer *t, int steps, double first_rate, double last_rate);
/* Both terms of the loss are quadratic in the last layers: solves for these directly. */
fesfm_status trainer_solve(trainer *t);
/* Trains a copy of the flow for `steps` more on `known`, and makes `out` in `memory`. */
fesfm_status trainer_finish(const trainer *t, const surface *known, int steps, arena *memory,
                            flow *out);

#endif
