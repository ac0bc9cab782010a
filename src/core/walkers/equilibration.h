/* Measures whether walkers are in equilibrium. They all start alike, so it is not enough
 * that their averages stand still: each must also forget where it was. The features are the energy,
 * the CVs, the bond lengths and the torsions, and two periods of time are compared. */
#ifndef FESFM_WALKERS_EQUILIBRATION_H
#define FESFM_WALKERS_EQUILIBRATION_H

#include "walkers/ensemble.h"
#include "walkers/statistics.h"

/* A feature of one walker: a number, or the cosine and sine of an angle. */
typedef struct equilibration_sums {
  double now[2], before[2], squares;
} equilibration_sums;

/* It has no features unless the prior keeps its walkers. */
typedef struct equilibration {
  arena memory;
  const target_system *target;
  int walkers, block_size, features;
  equilibration_sums *sums;
  double samples[MAX_POPULATIONS]; /* of each block, in the open period */
  double moves, last_moves; /* the lengths of the open period and of the one before */
  double statistic; /* the worst of the last comparison; infinite before the first */
  double pooled_statistic; /* likewise, of all torsions together */
  char culprit[128]; /* the feature behind it */
} equilibration;

/* `q` starts as zeros. Free q->memory after a failure too. */
fesfm_status equilibration_init(equilibration *q, const ensemble *e);
/* Adds the monitored walkers of a block to the open period. */
void equilibration_observe(equilibration *q, const ensemble *e, int block);
/* Makes them the whole of the period before instead, and opens a new one. */
void equilibration_mark(equilibration *q, const ensemble *e, int block);
/* Gives all ranks what each has seen. */
void equilibration_share(equilibration *q, const ensemble *e);
/* The worst test statistic of any feature, between the open period and the one before. Sets the
 * culprit. */
double equilibration_test(equilibration *q, double (*statistic_of)(const feature_statistics *));
/* Unless the open period is still the shorter one: compares the two by a test statistic, and opens
 * a new one. */
void equilibration_compare(equilibration *q, double (*statistic_of)(const feature_statistics *));

#endif
