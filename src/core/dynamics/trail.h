/* Configurations at equal steps of a trajectory, for a dump. When there is no more room, every
 * other one is dropped. */
#ifndef FESFM_DYNAMICS_TRAIL_H
#define FESFM_DYNAMICS_TRAIL_H

#include "base/arena.h"
#include "system/frame.h"

typedef struct trail {
  int capacity, count, atoms;
  double stride; /* in steps */
  double *steps, *rows; /* the latter as in a dump */
  fesfm_box *boxes;
} trail;

fesfm_status trail_init(trail *t, int capacity, int atoms, arena *memory);
void trail_offer(trail *t, double step, double log_weight, const double *s, const fesfm_box *box,
                 const double *x);

#endif
