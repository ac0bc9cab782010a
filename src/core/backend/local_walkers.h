/* The local walkers are those of one process, wherever they live: with the host, or on a device.
 * Their populations take the steps of a cycle in thread batches, which may do so at once. */
#ifndef FESFM_BACKEND_LOCAL_WALKERS_H
#define FESFM_BACKEND_LOCAL_WALKERS_H

#include "backend/backend.h"
#include "tuning/parameters.h"

typedef struct local_shape {
  int first, count; /* the number of its first population among those of all processes; how many */
  int size; /* the walkers in each */
  int shown, monitored_size; /* so many of its first populations have so many monitored walkers */
  int batched; /* populations in each thread batch but the last */
  uint32_t seed;
} local_shape;

/* A copy of some walkers of a population, for the checks. */
typedef struct monitored_walkers {
  double *x, *hot_x; /* the latter is NULL if the prior keeps no walkers */
  walker *walkers;
} monitored_walkers;

/* Which they are. */
#define MONITORED_WALKER(shape, i) ((int)((int64_t)(i) * (shape).size / (shape).monitored_size))

/* What a cycle reads and writes. Any part may be zeros. */
typedef struct cycle_data {
  int windows;
  const cv_field *biases; /* by window and marginal; the stages point into them */
  accumulator (*accumulators)[MAX_POPULATIONS]; /* by window and jackknife block */
  int weighings;
  double *log_z; /* by weighing and population */
  const drift_layout *drift;
} cycle_data;

typedef struct fesfm_device {
  int one_batch; /* for all populations */
  /* Only a device has `start_up` and `target`.
   * Starts the device. Names it, and gives the number of walkers that keeps it busy. */
  fesfm_status (*start_up)(int threads, char *name, size_t size, int *walkers);
  /* The hot walkers start at `x`. `plan` outlives `*local`. Destroy that after a failure too. */
  fesfm_status (*create)(const move_plan *plan, const backend *engine, const local_shape *shape,
                         const double *x, void **local);
  void (*destroy)(void *local);
  /* U1 and its gradient, as a walker would get them. */
  fesfm_status (*target)(void *local, const double *x, double *energy, double *gradient);
  /* Copies all hot walkers to `x`, or from it. */
  fesfm_status (*trade_hot)(void *local, int load, double *x);

  /* `course` must last until `close`. */
  fesfm_status (*open)(void *local, const cycle_data *course);
  /* Puts the walkers at the start of the path. */
  void (*start)(void *local, int batch, uint32_t cycle);
  /* One move, with samples for a window, and then k_weigh if the weights have changed. */
  void (*move)(void *local, int batch, const move_stage *stage, int window);
  void (*transport)(void *local, int batch, const transport_step *step);
  /* Keeps the present walkers as the hot ones. */
  void (*keep)(void *local, int batch);
  /* `monitored` starts with those of the first local population. */
  void (*show)(void *local, int batch, int with_x, monitored_walkers *monitored);
  /* Completes the course's samples, and gives the state of each population. Fails if any step since
   * `open` has. */
  fesfm_status (*close)(void *local, population_state *states);
} walker_backend;

extern const walker_backend host_walkers;

#endif
