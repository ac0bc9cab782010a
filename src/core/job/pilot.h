/* The pilot run: anneals once with no plan, choosing each t and step as it goes. */
#ifndef FESFM_JOB_PILOT_H
#define FESFM_JOB_PILOT_H

#include "tuning/plan.h"
#include "walkers/ensemble.h"

/* It starts at the target if the prior is that. `out` gets a path for each marginal, whose stages
 * are made in `memory`. It sets `cold` only if the walkers are many atoms, and are to be heated. */
fesfm_status pilot_run(ensemble *e, const plan_setting *setting, int prior_is_target, arena *memory,
                       energy_statistics *cold, path_statistics *out);

#endif
