/* The settings of a job that can be judged before it is made. */
#include <math.h>

#include "base/error.h"
#include "job/job.h"
#include "surface/table.h"

static fesfm_status check_many(const fesfm_job_options *o, int dims) {
  for (int a = 0; a < FESFM_MAX_CVS; a++)
    if (cv_range_is_given(o->range[a]))
      return FAIL(FESFM_BAD_INPUT,
                  "A range is for up to %d CVs, and there are %d. Hold them by the walls of fix "
                  "restrain/cv, and give a height if F is wanted far up",
                  FESFM_MAX_CVS, dims);
  if (o->warmup)
    return FAIL(FESFM_BAD_INPUT, "A warmup is for up to %d CVs, and there are %d. Leave it out",
                FESFM_MAX_CVS, dims);
  return FESFM_OK;
}

fesfm_status fesfm_job_check_options(const fesfm_job_options *o, const fesfm_cv *cv) {
  if (!isnormal(o->temperature * o->boltzmann) || o->temperature <= 0 || o->boltzmann <= 0)
    return FAIL(FESFM_BAD_INPUT, "The temperature is %g. Give a positive one", o->temperature);
  if (o->walkers != 0 && (o->walkers < 2 || o->walkers > MOST_ASKED_WALKERS))
    return FAIL(FESFM_BAD_INPUT,
                "The value of walkers is %d. Give 2 to %d: one walker has no error bar", o->walkers,
                MOST_ASKED_WALKERS);
  if (o->steps < 0 || o->steps > MOST_ASKED_STAGES)
    return FAIL(FESFM_BAD_INPUT, "The value of steps is %d. Give 1 to %d", o->steps,
                MOST_ASKED_STAGES);
  if (!(o->tolerance >= 0))
    return FAIL(FESFM_BAD_INPUT, "The tolerance is %g. Give a positive number of kT", o->tolerance);
  if (o->warmup < 0 || o->warmup > MOST_ASKED_WARMUP)
    return FAIL(FESFM_BAD_INPUT, "The value of warmup is %d. Give 0 to %d", o->warmup,
                MOST_ASKED_WARMUP);
  if (!(o->epsilon >= 0) || (o->epsilon > 0 && !o->warmup))
    return FAIL(FESFM_BAD_INPUT,
                "The value of epsilon is %g. It is the positive diffusion that goes with the "
                "drift, so it needs a warmup",
                o->epsilon);
  if (o->frames < 0)
    return FAIL(FESFM_BAD_INPUT, "The value of frames is %d. Give a positive one", o->frames);
  for (int a = 0; a < FESFM_MAX_CVS; a++) {
    const double *range = o->range[a];
    if ((range[0] != 0 || range[1] != 0) && (!(range[0] < range[1]) || a >= cv->dims))
      return FAIL(FESFM_BAD_INPUT,
                  "The range of CV %d is %g to %g. Give a lower and then a higher end for each of "
                  "the %d CVs",
                  a + 1, range[0], range[1], cv->dims);
  }
  if (MARGINALS(cv->dims) > 1) TRY(check_many(o, cv->dims));
  return table_check_bins(MARGINAL_DIMS(cv->dims), o->bins);
}
