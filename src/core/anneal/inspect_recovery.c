#include <gsl/gsl_statistics_double.h>

#include "anneal/inspect.h"
#include "base/numeric.h"

double inspect_recovery(const crowd *c, const surface *known, const cold_energy *cold) {
  const slice *last = surface_last(known);
  const double lowest =
      slice_height(last, known->charts, slice_lowest(last, known->charts, EVIDENCE_WEAK));
  double energies[MAX_POPULATIONS * MOST_WATCHED];
  size_t count = 0;
  for (const walker *w = c->witnesses->walkers; w < c->witnesses->walkers + c->count * c->watched;
       w++)
    if (isfinite(w->log_weight))
      energies[count++] =
          w->target - (field_value(&last->field, w->s, NULL) -
                       chart_log_measure(known->charts, known->dims, w->s) - lowest);
  if (cold->count == 0 || count == 0) return 0;
  const double excess = gsl_stats_median(energies, 1, count) - cold->mean;
  return excess > 6 + (0.5 + 4 / sqrt((double)count)) * cold->spread ? excess : 0;
}
