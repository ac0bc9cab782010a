/* All walkers of a job: a sequential Monte Carlo sampler (Del Moral, Doucet and Jasra 2006) in
 * populations that never mix. Each is resampled on its own and has its own hot walkers. Population
 * j adds its samples to jackknife block j modulo `blocks`, so the scatter of the blocks is an
 * honest error.
 *
 * Each rank has an equal run of populations. The tuning and the checks look only at some walkers of
 * the first `blocks`, the monitored ones, so what they need does not grow with the walkers. */
#ifndef FESFM_WALKERS_ENSEMBLE_H
#define FESFM_WALKERS_ENSEMBLE_H

#include "backend/local_walkers.h"
#include "prior/traits.h"
#include "target/engine.h"

typedef struct ensemble {
  arena memory;
  const target_system *target;
  const force_engine *engine;
  const prior_traits *prior;
  int populations, size; /* of all ranks; walkers in each */
  int blocks;
  monitored_walkers monitored[MAX_POPULATIONS]; /* of each block; their arrays follow one another */

  monitored_walkers earlier; /* all of them, before the last ensemble_run */

  const walker_backend *kind;
  void *local;
  local_shape shape;
  int batches, threads;
  population_state *states; /* of the local populations */

  double steps; /* force evaluations of each walker */
  /* After ensemble_run: */
  int was_stopped; /* by the watch of some rank; the rest and the monitored walkers are then as
                      before */
  double sample_size; /* summed over the populations */
  double z_scatter; /* the variance of their estimates of log Z, without outliers */
} ensemble;

static inline int ensemble_monitored(const ensemble *e) {
  return e->blocks * e->shape.monitored_size;
}
static inline double ensemble_evaluations(const ensemble *e) {
  return e->steps * e->populations * e->size;
}

static inline void ensemble_set_evaluations(ensemble *e, double evaluations) {
  e->steps = evaluations / ((double)e->populations * e->size);
}

/* Of the options it uses the walkers, the threads, the seed and the log. A device sets the engine's
 * energy offset anew. `e` starts as zeros. Free it after a failure too. */
fesfm_status ensemble_init(ensemble *e, const target_system *target, force_engine *engine,
                           const prior_traits *prior, const fesfm_job_options *options);
void ensemble_free(ensemble *e);

/* Populations that take their steps together, and the monitored ones among them. */
typedef struct thread_batch {
  struct ensemble *ensemble;
  int index, first_monitored, end_monitored;
  int on_caller_thread;
} thread_batch;

/* Calls task for each batch, on the ensemble's threads, and then takes stock with all ranks. Fails
 * if a walker has fallen into a hole of the potential that has no bottom. */
fesfm_status ensemble_run(ensemble *e, const cycle_data *data,
                          void (*task)(void *context, const thread_batch *b), void *context);

/* For work that is of no use unless it is whole: fails if the last run was stopped. */
fesfm_status ensemble_require_whole(const ensemble *e);

/* Once it has, a task should return. */
int batch_has_stopped(const thread_batch *b);
/* As in walker_backend. */
void batch_start(const thread_batch *b, uint32_t cycle);
void batch_move(const thread_batch *b, const move_stage *stage, int window);
void batch_transport(const thread_batch *b, const transport_step *step);
void batch_keep(const thread_batch *b);
void batch_monitor(const thread_batch *b, int with_x);

/* `data` has rows with an item of `size` bytes for each block, or is NULL. Gives all ranks all
 * items. */
void ensemble_share(const ensemble *e, void *data, size_t size, int rows);
/* Likewise the monitored walkers themselves. */
void ensemble_share_monitored(const ensemble *e, int with_x);

#endif
