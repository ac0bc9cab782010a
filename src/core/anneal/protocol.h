/* The course of an epoch, and the records of all epochs that took it. A protocol never changes
 * under its walkers, so its epochs draw from one distribution and its weights are exact.
 *
 * An epoch is some moves at t = 0, a move at each stage of the path, and a hold at t = 1. Every
 * `substeps`-th stage is a knot, which has a bias and a slice of the surface. */
#ifndef FESFM_ANNEAL_PROTOCOL_H
#define FESFM_ANNEAL_PROTOCOL_H

#include "anneal/ceiling.h"
#include "anneal/lag.h"
#include "anneal/survey.h"

typedef struct protocol {
  arena memory;
  schedule path;
  double length; /* thermodynamic */
  int knots, substeps;
  double steps[MAX_SLICES];
  int start_moves, hold_moves;
  int relax_moves; /* before the hold; every other one is heated, and none is recorded */
  lag_sums lags[MAX_POPULATIONS];
  int long_move, short_move; /* steps in a move at the ends, and between them */
  cv_field biases[MAX_SLICES];
  int tally_count; /* of this member, at each knot */
  tally tallies[MAX_SLICES][MAX_POPULATIONS];
  struct ceiling ceiling;
  glimpse *glimpses; /* of the last epoch, by stage and witness */
  double gap_offset;
} protocol;

static inline int protocol_stages(const protocol *p) { return (p->knots - 1) * p->substeps; }
static inline double protocol_progress(const protocol *p, int stage) {
  return p->knots > 1 ? (double)stage / protocol_stages(p) : 1;
}

static inline double protocol_knot_time(const protocol *p, int knot) {
  return path_time(&p->path, protocol_progress(p, knot * p->substeps));
}

/* `known` is the last estimate, which the biases flatten; NULL if there is none. */
fesfm_status protocol_create(const crowd *c, const survey *s, const surface *known, protocol **out);
/* The cells along each axis of a knot's grid. */
int protocol_cells(const protocol *p, int dims, int knot);
/* Makes the arrays of a protocol that has its stages and its grids. */
fesfm_status protocol_furnish(protocol *p, const crowd *c);
void protocol_free(protocol *p);
move_stage protocol_stage(const protocol *p, int stage, int *knot);
void protocol_forget(protocol *p);

/* What others do in an epoch, on the thread of a squad. Each may be NULL. */
typedef struct epoch_hooks {
  void *context;
  void (*hot)(void *context, const crowd *c, int index); /* now and then, on the hot walkers */
  void (*after)(void *context, int index, int stage); /* after the moves of a stage */
  int rehearsal; /* no hold and no records */
  const drift_layout *drift;
  const void *carrier;
  void (*carry)(const void *carrier, const squad *s, int stage); /* by it, before each switch */
} epoch_hooks;
fesfm_status protocol_run(protocol *p, crowd *c, uint32_t number, const epoch_hooks *hooks);
/* Gives all members what the witnesses have seen. */
void protocol_share(protocol *p, const crowd *c);

/* The columns of a knot, summed over the members. They are made in `memory`. */
fesfm_status protocol_pool(const protocol *p, const crowd *c, int knot, arena *memory,
                           tally *columns);
/* An empty surface on the protocol's grids. Free its memory after a failure too. */
fesfm_status protocol_surface(const protocol *p, const crowd *c, surface *out);

typedef enum effort {
  EFFORT_STEER, /* all slices from the mean force, with errors for the last */
  EFFORT_CHECK, /* only the last slice */
  EFFORT_REVIEW, /* all slices; for the last, the best reach is found and the estimators are
                    compared */
  EFFORT_REPORT /* all slices with errors; for the last, the estimators are compared */
} effort;
/* `quality` is that of the last slice. What is not worked out anew is kept. */
fesfm_status protocol_estimate(const protocol *p, const crowd *c, effort how,
                               slice_quality *quality, surface *out);

#endif
