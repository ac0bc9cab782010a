/* A job inside the caller's dynamics, as its own files see it. */
#ifndef FESFM_JOB_DYNAMICS_H
#define FESFM_JOB_DYNAMICS_H

#include "cv/part.h"
#include "dynamics/learner.h"
#include "dynamics/motion.h"
#include "dynamics/trail.h"
#include "job/identity.h"
#include "job/measurements.h"

/* What the first rank tells all others after each batch. */
typedef struct orders {
  fesfm_status status;
  int renewed, converged, batch; /* the last is the steps until the next update */
  double samples, error, passes, steps_left, frame_stride;
  double pace[FESFM_MAX_CVS];
} orders;

/* Rows of a series since the last batch. The trajectories take turns. */
typedef struct pending_rows {
  int count; /* of this trajectory */
  double *rows; /* NULL if the series is not in use */
} pending_rows;

struct fesfm_dynamics {
  arena memory;
  fesfm_dynamics_options options;
  double kt;
  model_notes notes;
  struct identity identity;
  communicator everyone, trajectories;
  dynamics_goal goal;
  char cv_warnings[sizeof((fesfm_cv *)0)->warnings];
  /* Of CVs of many atoms that follow from the first box: of each component, and of any term. */
  double cutoffs[FESFM_MAX_CVS + 1];

  /* Of the present run: */
  fesfm_cv *cv;
  fesfm_part *part;
  int allowed, knows_estimators; /* the latter once the partitions have compared the former */
  int forces_early, ghost_forces, barostat;
  double step_squared;

  /* Of this trajectory: */
  int64_t steps;
  int batch_steps, is_new_run;
  struct orders orders;
  struct bias bias;
  struct walls walls; /* on their way to those of the bias */
  double energy, wall_energy; /* in kT */
  step_state state;
  step_sums sums;
  fesfm_box recorded_box;
  struct recorder recorder;
  observation *batch;
  struct motion *motion; /* NULL unless diffusion is measured */
  pending_rows pending_values, pending_squares;
  measurements measured; /* only the first rank fills it */

  /* On the first rank: */
  struct learner learner;
  struct trail trail;
  int converged;
};

static inline int dynamics_leads(const fesfm_dynamics *d) { return d->everyone.rank == 0; }
/* Gives all ranks the first one's status and orders, and its bias if that was renewed. */
fesfm_status dynamics_share_orders(fesfm_dynamics *d, fesfm_status status, int renewed);
/* On the first rank, in place of learner_init. */
fesfm_status dynamics_load(fesfm_dynamics *d, const void *state, int64_t size);

/* With the whole team, at the start of each run. */
fesfm_status dynamics_begin_means(fesfm_dynamics *d, const fesfm_run *run);
/* At the end of a step, if diffusion is measured. */
void dynamics_note_motion(fesfm_dynamics *d);
/* With the whole team, after each batch. */
void dynamics_pool_means(fesfm_dynamics *d);
/* For a model that has its surface, with this error. */
fesfm_status dynamics_fill_means(const fesfm_dynamics *d, double error, fesfm_model *model);

#endif
