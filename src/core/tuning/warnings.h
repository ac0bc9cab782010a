/* The reasons to doubt a surface from walkers, in plain words. */
#ifndef FESFM_TUNING_WARNINGS_H
#define FESFM_TUNING_WARNINGS_H

#include <stddef.h>

#include "estimate/window_fit.h"
#include "tuning/tuner.h"

/* What was found for a model. A check that does not apply counts as passed. */
typedef struct model_findings {
  struct accuracy accuracy;
  double tolerance; /* in kT; 0 for none */
  int is_empty; /* the target has no samples */
  window_quality quality;
  double drift_gain; /* as in the warm-up; 1 without a drift */
  double truncated; /* the share of Z that is lost to the truncation of weights */
  verdict lag, equilibration, torsions, recovery;
  int lingers; /* the hot walkers keep some memory of their torsions */
  const char *slow_feature, *trapped_advice;
  long long trapped_bond[2];
  double flow_misfit; /* with more CVs than a grid takes; else 0 */
  double excess_energy; /* of the cooled walkers */
} model_findings;

/* Appends a line for each doubt. `f` has a surface for each marginal. */
void warnings_write(const model_findings *found, const tuner *t, int is_tuning, const surface *f,
                    int marginals, char *text, size_t size);
/* Appends the names of the checks that had too little data to tell. */
void warnings_list_unknown(const model_findings *found, char *text, size_t size);

#endif
