/* The last places of one CV in one trajectory, for its displacements. */
#ifndef FESFM_DYNAMICS_MOTION_H
#define FESFM_DYNAMICS_MOTION_H

#include <stdint.h>

#include "cv/transform.h"
#include "tuning/parameters.h"

enum { MOTION_STEPS = (1 << (DIFFUSION_LAGS - 1)) + 1 };

typedef struct motion {
  int64_t count; /* of steps without a break */
  double places[MOTION_STEPS]; /* a ring; unwrapped */
} motion;

/* `pace` is the rms step. */
void motion_add(motion *m, const cv_transform *c, double pace, double s);
/* The squared displacements over the last 1, 2, 4, ... steps; -1 for more steps than there are. In
 * equilibrium, those that end at a place are distributed as those that start there. */
void motion_squares(const motion *m, double *squares);

#endif
