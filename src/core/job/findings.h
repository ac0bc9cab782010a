/* Measures the walkers, and puts the checks to what is measured. The ranks have shared it. */
#ifndef FESFM_JOB_FINDINGS_H
#define FESFM_JOB_FINDINGS_H

#include "tuning/warnings.h"
#include "walkers/annealer.h"

/* What the last turning of all torsions has found. */
typedef struct torsion_findings {
  verdict answer;
  const int *trapped; /* the four atoms of the first that fails */
  double due; /* the evaluations of the job from which they are turned again */
} torsion_findings;

verdict findings_of_lag(const annealer *a, double limit);
verdict findings_of_equilibration(const equilibration *q, double limit);
/* Brings `found` up to date. It starts as zeros. */
fesfm_status findings_of_torsions(const annealer *a, torsion_findings *found);
/* Sets what the walkers tell about a model: all of `out` from `truncated` on. */
fesfm_status findings_of_walkers(const annealer *a, const surface *known,
                                 const energy_statistics *cold, double limit,
                                 torsion_findings *torsions, model_findings *out);

#endif
