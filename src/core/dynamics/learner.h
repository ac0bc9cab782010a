/* Takes the observations of all trajectories, and makes the bias and the surface from them. It
 * lives on one rank. */
#ifndef FESFM_DYNAMICS_LEARNER_H
#define FESFM_DYNAMICS_LEARNER_H

#include "dynamics/passes.h"
#include "dynamics/recorder.h"
#include "dynamics/statistics.h"
#include "estimate/bias.h"

/* What stays the same in a job. */
typedef struct dynamics_goal {
  int dims, atoms, trajectories, bins;
  cv_transform transforms[FESFM_MAX_CVS]; /* that are sampled */
  cv_transform shown[FESFM_MAX_CVS]; /* that are reported: these may be narrower */
  double height, tolerance;
  bias_target target;
} dynamics_goal;

/* What the learner has found so far. It has nothing but doubles. */
typedef struct learner_course {
  double steps, next_renewal, next_review;
  double observations, moved[FESFM_MAX_CVS], thermal[FESFM_MAX_CVS]; /* sums, for the pace */
  double freedom, jumps[FESFM_MAX_CVS];
  double passes[FESFM_MAX_CVS], pass_span[FESFM_MAX_CVS]; /* the span that they began with */
  double grown_step, grown_volume; /* when the range last grew, and to what */
  cv_range limits; /* of the samples that are kept */
  struct assessment assessment; /* of the last review */
} learner_course;

typedef struct learner {
  arena memory;
  const dynamics_goal *goal;
  int allowed; /* a bit for each estimator that has been valid throughout */

  learner_course course;
  fit_plan plan;
  struct histogram histogram;
  pass_counter (*counters)[FESFM_MAX_CVS]; /* for each trajectory */
} learner;

/* `l` starts as zeros. Free it after a failure too. */
fesfm_status learner_init(learner *l, const dynamics_goal *goal, int lanes);
void learner_free(learner *l);
/* `batch` has `length` observations for each trajectory. */
fesfm_status learner_take(learner *l, int length, const observation *batch);
fesfm_status learner_renew(learner *l, bias *b);
/* The surface from all samples, with the plan that it led to. It changes nothing. `f` starts as
 * zeros; free its memory after a failure too. */
fesfm_status learner_surface(const learner *l, surface *f, fit_plan *plan, run_statistics *out);
/* Goes on with what learner_surface has found. */
void learner_adopt(learner *l, const fit_plan *plan, const assessment *found);
double learner_samples(const learner *l);
/* Of the CV that has the fewest. */
double learner_passes(const learner *l);
/* The steps that cost as much as a renewal. */
double learner_renewal_cost(const learner *l);

#endif
