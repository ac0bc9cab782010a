/* What walkers have seen along the path: all that is needed to plan the next epochs. */
#ifndef FESFM_WALKERS_STATISTICS_H
#define FESFM_WALKERS_STATISTICS_H

#include "walkers/ensemble.h"

#define REJECTION_AIM 0.12

/* The walkers after one stage. */
typedef struct stage_statistics {
  double t;
  double spread; /* of U1 - U0: the rate at which the ensemble changes with t */
  double work_spread, rejection; /* the latter as far as the step causes it */
  double step; /* the one to take here */
  cv_range range; /* to cover here */
  double all_rejection; /* with that from jumps of the energy */
} stage_statistics;

typedef struct motion {
  double speeds[FESFM_MAX_CVS]; /* the mean of each CV */
  double crossing_time; /* the time in which the slowest crosses its range */
} motion;

typedef struct path_statistics {
  int count;
  stage_statistics *at_stage; /* from t = 0 to 1; or one, if the prior is the target */
  struct motion motion; /* at t = 1 */
  double pass; /* as from flatten_pass */
  double stages; /* the number to take */
} path_statistics;

/* A walker as the survey needs it. A dead one has NaN for `gap`. */
typedef struct walker_statistics {
  float dudt, work, acceptance, smooth_acceptance;
} walker_statistics;

/* `offset` is taken off the gaps, so that single precision holds them. */
void walker_statistics_take(const ensemble *c, int index, double offset,
                            walker_statistics *observed);
/* Sets the spreads and the rejection. `values` is scratch for `count` numbers. */
void stage_statistics_measure(const walker_statistics *observed, int count, double *values,
                              stage_statistics *out);
/* The step that would bring the rejection rate of this one to the aim. */
double step_corrected(const problem *p, double step, double rejection);
/* Of the walkers where they now are. */
motion motion_measure(const ensemble *c);

/* Raises the spreads near a large one. */
void path_widen(const path_statistics *s);
/* The thermodynamic length, the integral of the spread over t. Fills `p` with equal parts of it. */
double path_schedule(const path_statistics *s, schedule *p);
/* The step and the range at any t. */
stage_statistics path_statistics_at(const path_statistics *s, double t);

/* The energy of walkers that have only been at the target's temperature. */
typedef struct cold_energy {
  double count, mean, spread;
} cold_energy;

/* Anneals once with no plan, choosing each t and step as it goes. The sightings are made in
 * `memory`. Sets `cold` only if the walkers are many atoms, and are to be heated. */
fesfm_status pilot_run(ensemble *c, arena *memory, cold_energy *cold, path_statistics *out);

#endif
