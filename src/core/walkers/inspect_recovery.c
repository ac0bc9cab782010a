#include <gsl/gsl_statistics_double.h>

#include "base/numeric.h"
#include "walkers/inspect.h"

double inspect_recovery(const ensemble *c, const surface *known, const cold_energy *cold) {
  const window_fes *last = surface_last(known);
  const double lowest =
      window_height(last, known->transforms, window_lowest(last, known->transforms, COVERAGE_WEAK));
  double energies[MAX_POPULATIONS * MOST_MONITORED];
  size_t count = 0;
  for (const walker *w = c->monitored->walkers;
       w < c->monitored->walkers + c->count * c->monitored_size; w++)
    if (isfinite(w->log_weight))
      energies[count++] =
          w->target - (field_value(&last->field, w->s, NULL) -
                       transform_log_jacobian(known->transforms, known->dims, w->s) - lowest);
  if (cold->count == 0 || count == 0) return 0;
  const double excess = gsl_stats_median(energies, 1, count) - cold->mean;
  return excess > 6 + (0.5 + 4 / sqrt((double)count)) * cold->spread ? excess : 0;
}
