/* Measures whether the walkers have come to rest before the production.
 *
 * From a prior that is not hot, a well may open so late that the walkers are still on their way to
 * it. The weights allow for that only through a tail that no run samples, and both estimators then
 * agree on a wrong answer. What gives it away is a net drift between the middle of the relaxation
 * and the end of the production. */
#ifndef FESFM_WALKERS_LAG_H
#define FESFM_WALKERS_LAG_H

#include "walkers/ensemble.h"
#include "walkers/statistics.h"

/* The energy, and two numbers for each CV. */
enum { LAG_FEATURES = 1 + 2 * FESFM_MAX_COMPONENTS };

/* Of one block. */
typedef struct lag_sums {
  double early[LAG_FEATURES]; /* of this cycle */
  double count, drift[LAG_FEATURES], drift_squares[LAG_FEATURES], mean[LAG_FEATURES],
      squares[LAG_FEATURES];
} lag_sums;

void lag_begin(lag_sums *sums, const ensemble *e, int block);
void lag_end(lag_sums *sums, const ensemble *e, int block);
lag_statistics lag_measure(const lag_sums *sums, int blocks, int feature);

#endif
