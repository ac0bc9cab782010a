/* What walkers have seen along the path: all that is needed to plan the next epochs. */
#ifndef FESFM_ANNEAL_SURVEY_H
#define FESFM_ANNEAL_SURVEY_H

#include "anneal/crowd.h"

#define REJECTION_AIM 0.12

/* The walkers after one stage. */
typedef struct sighting {
  double t;
  double spread; /* of U1 - U0: the rate at which the ensemble changes with t */
  double work_spread, rejection; /* the latter as far as the step causes it */
  double step; /* the one to take here */
  cv_range range; /* to cover here */
  double all_rejection; /* with that from jumps of the energy */
} sighting;

typedef struct motion {
  double speeds[FESFM_MAX_CVS]; /* the mean of each CV */
  double swing; /* the time in which the slowest crosses its range */
} motion;

typedef struct survey {
  int count;
  sighting *sightings; /* from t = 0 to 1; or one, if the prior is the target */
  struct motion motion; /* at t = 1 */
  double pass; /* as from flatten_pass */
  double stages; /* the number to take */
} survey;

/* A walker as the survey needs it. A dead one has NaN for `gap`. */
typedef struct glimpse {
  float gap, work, acceptance, smooth_acceptance;
} glimpse;

/* `offset` is taken off the gaps, so that single precision holds them. */
void glimpse_take(const crowd *c, int index, double offset, glimpse *glimpses);
/* Sets the spreads and the rejection. `values` is scratch for `count` numbers. */
void sighting_measure(const glimpse *glimpses, int count, double *values, sighting *out);
/* The step that would bring the rejection rate of this one to the aim. */
double step_corrected(const problem *p, double step, double rejection);
/* Of the walkers where they now are. */
motion motion_measure(const crowd *c);

/* Raises the spreads near a large one. */
void survey_widen(const survey *s);
/* The thermodynamic length, the integral of the spread over t. Fills `p` with equal parts of it. */
double survey_path(const survey *s, schedule *p);
/* The step and the range at any t. */
sighting survey_at(const survey *s, double t);

/* The energy of walkers that have only been at the target's temperature. */
typedef struct cold_energy {
  double count, mean, spread;
} cold_energy;

/* Anneals once with no plan, choosing each t and step as it goes. The sightings are made in
 * `memory`. Sets `cold` only if the walkers are many atoms, and are to be heated. */
fesfm_status survey_pilot(crowd *c, arena *memory, cold_energy *cold, survey *out);

#endif
