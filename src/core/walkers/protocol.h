/* The course of an epoch, and the samples of all epochs that took it. A protocol never changes
 * under its walkers, so its epochs draw from one distribution and its weights are exact.
 *
 * An epoch is some moves at t = 0, a move at each stage of the path, and a hold at t = 1. Every
 * `substeps`-th stage is a window, which has a bias and a window of the surface. */
#ifndef FESFM_WALKERS_PROTOCOL_H
#define FESFM_WALKERS_PROTOCOL_H

#include "estimate/window_fit.h"
#include "walkers/lag.h"
#include "walkers/statistics.h"
#include "walkers/truncation.h"

typedef struct protocol {
  arena memory;
  schedule path;
  double length; /* thermodynamic */
  int windows, substeps;
  double steps[MAX_WINDOWS];
  int start_moves, production_moves;
  int relax_moves; /* before the hold; every other one is heated, and none is sampled */
  lag_sums lags[MAX_POPULATIONS];
  int long_move, short_move; /* steps in a move at the ends, and between them */
  cv_field biases[MAX_WINDOWS];
  int accumulator_count; /* of this member, at each window */
  accumulator accumulators[MAX_WINDOWS][MAX_POPULATIONS];
  struct truncation truncation;
  walker_statistics *observed; /* of the last epoch, by stage and witness */
  double dudt_offset;
} protocol;

static inline int protocol_stages(const protocol *p) { return (p->windows - 1) * p->substeps; }
static inline double protocol_progress(const protocol *p, int stage) {
  return p->windows > 1 ? (double)stage / protocol_stages(p) : 1;
}

static inline double protocol_window_time(const protocol *p, int window) {
  return path_time(&p->path, protocol_progress(p, window * p->substeps));
}

/* `known` is the last estimate, which the biases flatten; NULL if there is none. */
fesfm_status protocol_create(const ensemble *c, const path_statistics *s, const surface *known,
                             protocol **out);
/* The cells along each axis of a window's grid. */
int protocol_cells(const protocol *p, int dims, int window);
/* Makes the arrays of a protocol that has its stages and its grids. */
fesfm_status protocol_furnish(protocol *p, const ensemble *c);
void protocol_free(protocol *p);
move_stage protocol_stage(const protocol *p, int stage, int *window);
void protocol_forget(protocol *p);

/* What others do in an epoch, on the thread of a thread batch. Each may be NULL. */
typedef struct epoch_hooks {
  void *context;
  void (*hot)(void *context, const ensemble *c, int index); /* now and then, on the hot walkers */
  void (*after)(void *context, int index, int stage); /* after the moves of a stage */
  int rollout; /* no hold and no samples */
  const drift_layout *drift;
  const void *carrier;
  void (*carry)(const void *carrier, const thread_batch *s,
                int stage); /* by it, before each switch */
} epoch_hooks;
fesfm_status protocol_run(protocol *p, ensemble *c, uint32_t number, const epoch_hooks *hooks);
/* Gives all members what the monitored walkers have seen. */
void protocol_share(protocol *p, const ensemble *c);

/* The columns of a window, summed over the members. They are made in `memory`. */
fesfm_status protocol_pool(const protocol *p, const ensemble *c, int window, arena *memory,
                           accumulator *blocks);
/* An empty surface on the protocol's grids. Free its memory after a failure too. */
fesfm_status protocol_surface(const protocol *p, const ensemble *c, surface *out);

typedef enum effort {
  EFFORT_STEER, /* all windows from the mean force, with errors for the last */
  EFFORT_CHECK, /* only the last window */
  EFFORT_REVIEW, /* all windows; for the last, the best reach is found and the estimators are
                    compared */
  EFFORT_REPORT /* all windows with errors; for the last, the estimators are compared */
} effort;
/* `quality` is that of the last window. What is not worked out anew is kept. */
fesfm_status protocol_estimate(const protocol *p, const ensemble *c, effort how,
                               window_quality *quality, surface *out);

#endif
