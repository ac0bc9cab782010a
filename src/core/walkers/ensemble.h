/* All walkers of a job. They come in populations that never mix. Each is resampled on its own and
 * has its own hot walkers. Population j adds its samples to column j modulo `count`, so the scatter
 * of the columns is an honest error.
 *
 * Each member of the team has an equal run of populations. The tuning and the checks look only at
 * the monitored walkers of the first `count`, so what they need does not grow with the walkers. */
#ifndef FESFM_WALKERS_ENSEMBLE_H
#define FESFM_WALKERS_ENSEMBLE_H

#include "backend/local_walkers.h"
#include "prior/prior.h"
#include "surface/surface.h"

enum { MOST_MONITORED = 16 };

typedef struct ensemble {
  arena memory;
  struct problem *problem;
  int total, size; /* populations of all members; walkers in each */
  int count, monitored_size; /* columns and monitored walkers; walkers in a witness */
  monitored_walkers monitored[MAX_POPULATIONS];

  const walker_backend *kind;
  void *local;
  local_shape shape;
  int batches, threads;
  population_state *states; /* of the herd */

  double steps; /* force evaluations of each walker */
  /* After ensemble_run: */
  double sample_size; /* summed over the populations */
  double z_scatter; /* the variance of their estimates of log Z, without outliers */
} ensemble;

/* Whether the walkers start from hot ones that are kept, and not from draws. */
static inline int ensemble_is_hot(const ensemble *c) {
  return c->problem->plan.prior.form == PRIOR_SCALED_TARGET;
}
static inline double ensemble_evaluations(const ensemble *c) {
  return c->steps * c->total * c->size;
}

/* `c` starts as zeros. Free it after a failure too. */
fesfm_status ensemble_init(ensemble *c, problem *p, const fesfm_prior *prior);
void ensemble_free(ensemble *c);

/* Populations that take their steps together, and the monitored walkers among them. */
typedef struct thread_batch {
  struct ensemble *ensemble;
  int index, first_monitored, end_monitored;
} thread_batch;

/* Calls task for each thread batch, on the ensemble's threads, and then takes stock with the whole
 * team. Fails if a walker has fallen into a hole of the potential that has no bottom. */
fesfm_status ensemble_run(ensemble *c, const epoch_data *course,
                          void (*task)(void *context, const thread_batch *s), void *context);

/* As in walker_backend. */
void batch_start(const thread_batch *s, uint32_t epoch);
void batch_move(const thread_batch *s, const move_stage *stage, int window);
void batch_transport(const thread_batch *s, const transport_step *step);
void batch_keep(const thread_batch *s);
void batch_monitor(const thread_batch *s, int with_x);

/* `data` has rows with an item of `size` bytes for each witness. Gives all members all items. */
void ensemble_share(const ensemble *c, void *data, size_t size, int rows);
/* Likewise the monitored walkers themselves. */
void ensemble_share_monitored(const ensemble *c, int with_x);

#endif
