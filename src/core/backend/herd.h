/* A herd is the walkers of one process, wherever they live: with the host, or on a device. Its
 * populations take the steps of an epoch in squads. Different squads may do so at once. */
#ifndef FESFM_BACKEND_HERD_H
#define FESFM_BACKEND_HERD_H

#include "backend/backend.h"
#include "surface/surface.h"

typedef struct herd_shape {
  int first, count; /* the number of its first population among those of all processes; how many */
  int size; /* the walkers in each */
  int shown, watched; /* its first populations have a witness, of this many walkers */
  uint32_t seed;
} herd_shape;

/* A copy of some walkers of a population, for the checks. */
typedef struct witness {
  double *x, *hot_x;
  walker *walkers;
} witness;

/* Which they are. */
#define WATCHED_WALKER(shape, i) ((int)((int64_t)(i) * (shape).size / (shape).watched))

/* What an epoch reads and writes. Any part may be zeros. */
typedef struct herd_course {
  int knots;
  const cv_field *biases; /* which the stages point into */
  tally (*tallies)[MAX_POPULATIONS]; /* by knot, and population modulo MAX_POPULATIONS */
  int weighings;
  double *log_z; /* by weighing and population */
  const drift_layout *drift;
} herd_course;

typedef struct fesfm_device {
  int one_squad; /* else each population is one */
  /* Only a device has `start_up` and `target`.
   * Starts the device. Names it, and gives the number of walkers that keeps it busy. */
  fesfm_status (*start_up)(int threads, char *name, size_t size, int *walkers);
  /* The hot walkers start at `x`. `plan` outlives the herd. Destroy that after a failure too. */
  fesfm_status (*create)(const move_plan *plan, const backend *engine, const herd_shape *shape,
                         const double *x, void **herd);
  void (*destroy)(void *herd);
  /* U1 and its gradient, as a walker would get them. */
  fesfm_status (*target)(void *herd, const double *x, double *energy, double *gradient);
  /* Copies all hot walkers to `x`, or from it. */
  fesfm_status (*trade_hot)(void *herd, int load, double *x);

  /* `course` must last until `close`. */
  fesfm_status (*open)(void *herd, const herd_course *course);
  /* Puts the walkers at the start of the path. */
  void (*start)(void *herd, int squad, uint32_t epoch);
  /* One move, with records for a knot, and then k_weigh if the weights have changed. */
  void (*move)(void *herd, int squad, const move_stage *stage, int knot);
  void (*transport)(void *herd, int squad, const transport_step *step);
  /* Keeps the present walkers as the hot ones. */
  void (*keep)(void *herd, int squad);
  /* `witnesses` starts with that of the herd's first population. */
  void (*show)(void *herd, int squad, int with_x, witness *witnesses);
  /* Completes the course's records, and gives the state of each population. Fails if any step since
   * `open` has. */
  fesfm_status (*close)(void *herd, population_state *states);
} herd_kind;

extern const herd_kind herd_host;

#endif
