/* Decides when a job of walkers is done. */
#ifndef FESFM_TUNING_ENDING_H
#define FESFM_TUNING_ENDING_H

#include "tuning/tuner.h"

typedef struct job_goal {
  double tolerance; /* 0 for none */
  double least_evaluations; /* of the force, which cost too little to notice */
} job_goal;

/* After a new estimate: says whether the job is done and how far it has to go, and sets the next
 * check. */
void ending_check(tuner *t, fesfm_progress *now, estimate_statistics estimate, job_goal goal);

#endif
