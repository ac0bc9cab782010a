/* Walkers come in populations that never mix. Each is resampled on its own, keeps its own records
 * and has its own hot walkers, so their scatter is an honest error, and each is one task for a
 * thread. */
#ifndef FESFM_ANNEAL_POPULATION_H
#define FESFM_ANNEAL_POPULATION_H

#include "prior/prior.h"
#include "surface/surface.h"

typedef struct population {
  int size;
  move_key key; /* of its first walker and next move */
  double *x, *hot_x, *spare_x;
  walker *walkers, *spare_walkers;
  double *draw_work;
  void *work;
  double evaluations;
  double survival; /* the product of the effective shares at this epoch's resamplings */
} population;

typedef struct crowd {
  arena memory;
  struct problem *problem;
  const prior_kind *prior;
  const void *source; /* of the prior's draws */
  int count, size, threads;
  population populations[MAX_POPULATIONS];
} crowd;

/* Whether the walkers start from hot ones that are kept, and not from draws. */
static inline int crowd_is_hot(const crowd *c) { return !c->prior->draw; }

/* `c` starts as zeros. Free c->memory after a failure too. */
fesfm_status crowd_init(crowd *c, problem *p, const fesfm_prior *prior);
/* Calls task(context, i) for each population i, on the crowd's threads. */
void crowd_each(const crowd *c, void (*task)(void *context, int index), void *context);
/* Fails if a walker has fallen into a hole of the potential that has no bottom. */
fesfm_status crowd_check_energies(const crowd *c);
/* Of the force, so far. */
double crowd_evaluations(const crowd *c);
/* (sum w)^2 / sum w^2 of each population, times its survival, summed. */
double crowd_sample_size(const crowd *c);
/* The variance of the populations' estimates of log Z, without their outliers. */
double crowd_z_scatter(const crowd *c);

/* Puts the walkers at the start of the path. */
void population_start(const crowd *c, population *p, uint32_t epoch);
/* Keeps the present walkers as the hot ones. */
void population_keep(const crowd *c, population *p);
/* One move, then systematic resampling if the weights have drifted apart. Their mean is kept. */
void population_move(const crowd *c, population *p, const move_stage *stage, tally *records);
/* The log of the mean weight. */
double population_log_z(const population *p);

#endif
