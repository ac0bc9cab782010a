/* What is measured on a run, as plain numbers. The checks see nothing else. */
#ifndef FESFM_DYNAMICS_STATISTICS_H
#define FESFM_DYNAMICS_STATISTICS_H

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

#endif
