/* What is measured on the walkers, as plain numbers. The tuning and the checks see nothing else. */
#ifndef FESFM_WALKERS_STATISTICS_H
#define FESFM_WALKERS_STATISTICS_H

#include "surface/grid.h"
#include "tuning/parameters.h"

/* A walker after one stage. A dead one has NaN for `dudt`. */
typedef struct walker_statistics {
  float dudt, work, acceptance, smooth_acceptance;
} walker_statistics;

/* All monitored walkers after one stage. The tuning sets the step and the range. */
typedef struct stage_statistics {
  double t;
  double spread; /* of dU/dt: the rate at which the ensemble changes with t */
  double work_spread, rejection; /* the latter as far as the step causes it */
  double step; /* the one to take here */
  cv_range range; /* to cover here */
  double all_rejection; /* with that from jumps of the energy */
} stage_statistics;

typedef struct cv_motion {
  double speeds[FESFM_MAX_CVS]; /* the mean of each CV */
  double crossing_time; /* in which the slowest crosses its range */
} cv_motion;

/* All that is needed to plan the next cycles. */
typedef struct path_statistics {
  int count;
  stage_statistics *at_stage; /* from t = 0 to 1; or one, if the prior is the target */
  cv_motion motion; /* at t = 1 */
  double pass, height, least_wall; /* as in a flattening */
  double hot_tempering; /* if positive: at t = 0, as in a flattening; and on from there to 1 */
  cv_field lure; /* likewise; it has no values unless it is needed */
  double stages; /* the number to take, which the tuning sets; 0 if it cannot say yet */
} path_statistics;

/* Where the F of a window is low. */
typedef struct window_extents {
  cv_grid grid;
  cv_range relevant, busy, wanted; /* up to RELEVANT_KT, BUSY_HEIGHT and WANTED_HEIGHT */
} window_extents;

/* How far the walkers at the target have gone, as far as the bias is to take them. */
typedef struct territory {
  double volume, height;
} territory;

/* All cycles under one protocol. */
typedef struct round_statistics {
  path_statistics path;
  window_extents extents[MAX_WINDOWS];
  struct territory territory;
  int escapes; /* most walkers are beyond the walls */
  double bias_misfit; /* rms, in kT, of the bias from the one that F asks for */
  double error; /* of F */
  double z_scatter; /* the variance of the populations' log Z */
} round_statistics;

/* A feature of the hot walkers, such as a bond length, in two periods of time. */
typedef struct feature_statistics {
  int walkers;
  double variance; /* of the feature itself; 0 if it is constant */
  double now, before, covariance; /* the variances of the walkers' means in the periods */
  double drift; /* of the mean of all */
} feature_statistics;

/* The change of a feature's mean from the relaxation to the end of the production. */
typedef struct lag_statistics {
  double count; /* of populations and cycles */
  double drift, error;
  double variance; /* of the feature itself */
} lag_statistics;

/* The walkers in each sector of a torsion, and those that its energy asks for. */
typedef struct torsion_statistics {
  double seen[TORSION_SECTORS], expected[TORSION_SECTORS];
  double earlier[TORSION_SECTORS]; /* those that the audit has kept */
} torsion_statistics;

typedef struct energy_statistics {
  double count, mean, spread;
} energy_statistics;

#endif
