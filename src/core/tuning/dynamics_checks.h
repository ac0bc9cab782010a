/* The reasons to doubt a surface from dynamics, as pure functions of what was measured. Of the
 * surface they use only the transforms, the height and the systematic error. */
#ifndef FESFM_TUNING_DYNAMICS_CHECKS_H
#define FESFM_TUNING_DYNAMICS_CHECKS_H

#include <stddef.h>

#include "dynamics/statistics.h"
#include "tuning/verdict.h"

typedef struct run_verdicts {
  verdict passes, range; /* these are unknown until they pass */
  verdict hysteresis, drift, lanes, temperature;
} run_verdicts;

run_verdicts checks_of_run(const run_statistics *r, const surface *f);
/* Whether the tolerance is met, by an error that can be trusted.  */
int checks_pass(const run_statistics *r, const surface *f);
/* Appends a line for each doubt. `temperature` is T. */
void checks_warn(const run_statistics *r, const surface *f, double temperature, char *text,
                 size_t size);

#endif
