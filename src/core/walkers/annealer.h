/* The walkers, with all that they need to take a cycle. */
#ifndef FESFM_WALKERS_ANNEALER_H
#define FESFM_WALKERS_ANNEALER_H

#include "prior/prior.h"
#include "walkers/audit.h"
#include "walkers/equilibration.h"
#include "walkers/protocol.h"

typedef struct annealer {
  target_system target;
  force_engine engine;
  prepared_prior prior;
  struct ensemble ensemble;
  struct equilibration equilibration; /* of the hot walkers */
  struct equilibration production; /* of those at the target, within one cycle */
  struct audit audit;
  struct protocol *protocol; /* NULL before the pilot run */
} annealer;

/* Makes the target and the engine. `a` starts as zeros, and must stay where it is. Free it after a
 * failure too. */
fesfm_status annealer_init(annealer *a, const fesfm_system *system, const fesfm_cv *cv,
                           const fesfm_job_options *options, const double *offset);
/* Then fits the prior to the target, and makes the walkers. */
fesfm_status annealer_populate(annealer *a, const fesfm_prior *prior,
                               const fesfm_job_options *options);
/* Makes new walkers, on the caller's engine, and drops the protocol. */
fesfm_status annealer_use_caller(annealer *a, const fesfm_job_options *options);
/* Gives all ranks what each has seen of the monitored walkers. */
void annealer_share(annealer *a);
void annealer_free(annealer *a);

#endif
