/* Measures the walkers, and puts the checks to what is measured. The ranks have shared it. */
#ifndef FESFM_JOB_FINDINGS_H
#define FESFM_JOB_FINDINGS_H

#include "tuning/warnings.h"
#include "walkers/annealer.h"

verdict findings_of_lag(const annealer *a, double limit);
verdict findings_of_equilibration(const equilibration *q, double limit);
/* `*trapped` gets the four atoms of the first torsion that fails. */
fesfm_status findings_of_torsions(const annealer *a, verdict *answer, const int **trapped);
/* Sets what the walkers tell about a model: all of `out` from `truncated` on. */
fesfm_status findings_of_walkers(const annealer *a, const surface *known,
                                 const energy_statistics *cold, double limit, model_findings *out);

#endif
