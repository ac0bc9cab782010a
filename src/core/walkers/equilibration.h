/* Checks that the hot walkers are in equilibrium. They all start alike, so it is not enough that
 * their averages stand still: each must also forget where it was. The check watches the energy,
 * the CVs, the bond lengths and the torsions, and compares two windows of time. */
#ifndef FESFM_WALKERS_EQUILIBRATION_H
#define FESFM_WALKERS_EQUILIBRATION_H

#include "walkers/ensemble.h"

/* A feature of one walker: a number, or the cosine and sine of an angle. */
typedef struct equilibration_sums {
  double now[2], before[2], squares;
} equilibration_sums;

typedef struct equilibration {
  arena memory;
  int bonds, torsions, features;
  const int *torsion_atoms;
  equilibration_sums *sums;
  double samples[MAX_POPULATIONS]; /* in the open window */
  double moves, last_moves; /* the lengths of the open window and of the one before */
  double statistic; /* at the last comparison; under 1 is good */
  char culprit[128]; /* the feature behind it */
} equilibration;

/* `s` starts as zeros. Free s->memory after a failure too. */
fesfm_status equilibration_init(equilibration *s, const ensemble *c);
/* The hook on the hot walkers. */
void equilibration_observe(void *context, const ensemble *c, int index);
/* Gives all members what the monitored walkers have seen. */
void equilibration_share(equilibration *s, const ensemble *c);
/* Compares the windows and opens a new one, unless the open one is still the shorter. */
void equilibration_compare(equilibration *s, const ensemble *c);

#endif
