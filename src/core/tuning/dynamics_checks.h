/* The reasons to doubt a surface from dynamics, as pure functions of what was measured. */
#ifndef FESFM_TUNING_DYNAMICS_CHECKS_H
#define FESFM_TUNING_DYNAMICS_CHECKS_H

#include <stddef.h>

#include "estimate/assess.h"

typedef struct run_statistics {
  struct assessment assessment;
  int lanes;
  double tolerance; /* 0 for none */
  double passes; /* of the CV that has the fewest */
  double late_passes; /* in the later half of the run, of the average CV */
  double maturity; /* all steps, over those until the range last grew */
  double jumps[FESFM_MAX_CVS]; /* steps in which a CV changed by far more than motion explains */
  double hysteresis; /* the work that the bias loses in a round trip, in kT */
  double temperature, temperature_error; /* kinetic, over T; NaN if it was not measured */
  double freedom; /* of the kinetic energy */
} run_statistics;

/* Whether the tolerance is met, by an error that can be trusted. Of `f`, these functions use only
 * the transforms, the height and the systematic error. */
int checks_pass(const run_statistics *r, const surface *f);
/* Appends a line for each doubt. `temperature` is T. */
void checks_warn(const run_statistics *r, const surface *f, double temperature, char *text,
                 size_t size);

#endif
