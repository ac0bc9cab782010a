/* What a move leaves of a walker and of its population, besides the coordinates. */
#ifndef FESFM_KERNEL_LAYOUT_WALKER_H
#define FESFM_KERNEL_LAYOUT_WALKER_H

#include "fesfm.h"

typedef struct walker {
  double log_weight;
  double energy, s[FESFM_MAX_COMPONENTS]; /* after the last move */
  double acceptance, work; /* of the last moves, and of the switch before them */
  double smooth_acceptance; /* as if the energy had no jumps */
  double target, dudt,
      speed[FESFM_MAX_COMPONENTS]; /* U1, U1 - U0 and |grad s|^2 before that move */
} walker;

/* A population when it was last weighed. */
typedef struct population_state {
  double log_z; /* the log of the mean weight */
  double survival; /* the product of the effective shares at this cycle's resamplings */
  double sample_size; /* (sum w)^2 / sum w^2, as if there had been none */
} population_state;

#endif
