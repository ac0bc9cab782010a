/* Checks that the hot walkers are in equilibrium. They all start alike, so it is not enough that
 * their averages stand still: each must also forget where it was. The check watches the energy,
 * the CVs, the bond lengths and the torsions, and compares two windows of time. */
#ifndef FESFM_ANNEAL_SETTLE_H
#define FESFM_ANNEAL_SETTLE_H

#include "anneal/crowd.h"

/* A feature of one walker: a number, or the cosine and sine of an angle. */
typedef struct settle_sums {
  double now[2], before[2], squares;
} settle_sums;

typedef struct settle {
  arena memory;
  int bonds, torsions, features;
  const int *torsion_atoms;
  settle_sums *sums;
  double samples[MAX_POPULATIONS]; /* in the open window */
  double moves, last_moves; /* the lengths of the open window and of the one before */
  double fault; /* at the last comparison; under 1 is good */
  char culprit[128]; /* the feature behind it */
} settle;

/* `s` starts as zeros. Free s->memory after a failure too. */
fesfm_status settle_init(settle *s, const crowd *c);
/* The hook on the hot walkers. */
void settle_observe(void *context, const crowd *c, int index);
/* Gives all members what the witnesses have seen. */
void settle_share(settle *s, const crowd *c);
/* Compares the windows and opens a new one, unless the open one is still the shorter. */
void settle_compare(settle *s, const crowd *c);

#endif
