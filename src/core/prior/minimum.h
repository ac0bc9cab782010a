/* A local minimum of U1 and its normal modes. */
#ifndef FESFM_PRIOR_MINIMUM_H
#define FESFM_PRIOR_MINIMUM_H

#include "kernel/layout/prior.h"
#include "target/target.h"

/* Vectors hold x, y and z of each mobile atom. */
typedef struct minimum {
  const int *atoms;
  int size; /* of a vector */
  double energy;
  double *x; /* relative to the pivot */
  alignment align;
  double pivot[3], axis[3];
  int zero_modes, modes;
  double *stiffness, *vectors; /* of the modes that are not zero, softest first */
} minimum;

/* Descends from the start with the `count` mobile atoms, past any saddle. The arrays are made in
 * `memory`. */
fesfm_status minimum_find(const target_system *target, int count, const int *atoms, arena *memory,
                          minimum *m);

/* Fills in the frame and the modes at the whole configuration `x`. */
fesfm_status minimum_modes(const target_system *target, double *x, minimum *m);

#endif
