/* Judges a protocol by what its walkers did. */
#ifndef FESFM_TUNING_REVIEW_H
#define FESFM_TUNING_REVIEW_H

#include "tuning/plan.h"

/* Each statistic is scaled so that under 1 is good. */
typedef struct review {
  double statistic; /* of the worst shortcoming */
  const char *reason; /* its name */
  double bias_statistic; /* of the only one that can hide a state; the others cost time */
} review;

/* Also completes seen->path with the steps, the ranges and the stages for a better protocol. */
review review_round(const plan_setting *setting, const protocol_plan *plan, round_statistics *seen);

#endif
