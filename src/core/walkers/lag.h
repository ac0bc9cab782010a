/* Whether the walkers have come to rest before the hold is sampled.
 *
 * From a prior that is not hot, a well may open so late that the walkers are still on their way to
 * it. The weights allow for that only through a tail that no run samples, and both estimators then
 * agree on a wrong answer. What gives it away is a net drift between the middle of the relaxation
 * and the end of the hold. */
#ifndef FESFM_WALKERS_LAG_H
#define FESFM_WALKERS_LAG_H

#include "walkers/ensemble.h"

enum { LAG_FEATURES = 1 + 2 * FESFM_MAX_CVS };

typedef struct lag_sums {
  double early[LAG_FEATURES]; /* of this epoch */
  double count, drift[LAG_FEATURES], drift_squares[LAG_FEATURES], mean[LAG_FEATURES],
      squares[LAG_FEATURES];
} lag_sums;

void lag_begin(lag_sums *sums, const ensemble *c, int index);
void lag_end(lag_sums *sums, const ensemble *c, int index);
/* The drift beyond its noise, scaled so that under 1 is good. */
double lag_statistic(const lag_sums *sums, int populations);

#endif
