/* Turns the steps of one trajectory into samples. Ranks note their shares step by step, and sum
 * them a batch at a time. */
#ifndef FESFM_DYNAMICS_RECORDER_H
#define FESFM_DYNAMICS_RECORDER_H

#include "base/communicator.h"
#include "estimate/histogram.h"

/* What all ranks know of a step. Energies are in kT. */
typedef struct step_state {
  double s[FESFM_MAX_CVS], bias_slope[FESFM_MAX_CVS];
  double work; /* by which the bias was raised here, just before */
} step_state;

/* What they know only together. */
typedef struct step_sums {
  double metric[FESFM_MAX_CVS][FESFM_MAX_CVS]; /* the covariance of a thermal step */
  double mean_force[FESFM_MAX_CVS], dilation[FESFM_MAX_CVS];
  double atoms, strays, kinetic, freedom;
} step_sums;

/* A step as the first rank gets it. It has nothing but doubles. */
typedef struct observation {
  double present; /* else it is empty */
  struct sample sample;
  double moved[FESFM_MAX_CVS], thermal[FESFM_MAX_CVS]; /* its step squared, and the expected one */
  double work, atoms, strays, kinetic, freedom;
} observation;

/* A sample needs the steps before and after it, so the last two wait for the next batch. */
typedef struct recorder {
  int count, summed;
  step_state states[MOST_BATCH + 2];
  step_sums sums[MOST_BATCH + 2];
} recorder;

/* With all ranks of the trajectory. Fills up to MOST_BATCH observations, and returns how many. */
int recorder_drain(recorder *r, const communicator *ranks, const cv_transform *transforms, int dims,
                   observation *out);

#endif
