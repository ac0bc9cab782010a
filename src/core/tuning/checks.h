/* Checks of the walkers, for faults that no error bar would show. A statistic is a measured excess,
 * less its noise, over the most that is allowed: so under 1 is good. A check fails above `limit`.
 */
#ifndef FESFM_TUNING_CHECKS_H
#define FESFM_TUNING_CHECKS_H

#include "tuning/verdict.h"
#include "walkers/statistics.h"

/* Of the worse of two tests: whether a hot walker remembers the feature, and whether its mean
 * drifts. */
double equilibration_statistic(const feature_statistics *feature);
/* From the highest of those, which is infinite before the first comparison. */
verdict check_equilibration(double statistic, int walkers, double limit);

/* Whether the walkers drift on during the production. */
verdict check_lag(const lag_statistics *features, int count, double limit);

/* Whether a likely state of a torsion has almost no walkers in it. */
verdict check_torsion(const torsion_statistics *torsion);

/* Whether walkers that were heated and cooled lie above those that never were. */
verdict check_recovery(const energy_statistics *cold, const energy_statistics *cooled);

#endif
