#include "anneal/lag.h"

#include <string.h>

#include "base/numeric.h"

#define DRIFT_LIMIT 0.02 /* standard deviations */

/* The means over a population of the energy and the CVs, and of their squares. */
static int average(const crowd *c, const population *p, double *means, double *squares) {
  const double log_z = population_log_z(p);
  memset(means, 0, LAG_FEATURES * sizeof *means);
  memset(squares, 0, LAG_FEATURES * sizeof *squares);
  for (const walker *w = p->walkers; w < p->walkers + p->size; w++) {
    double values[LAG_FEATURES] = {w->target - c->problem->start_energy};
    for (int a = 0; a < c->problem->cv->dims; a++)
      chart_embed(&c->problem->cv->charts[a], w->s[a], values + 1 + 2 * a);
    for (int k = 0; k < LAG_FEATURES && isfinite(w->log_weight); k++) {
      means[k] += exp(w->log_weight - log_z) / p->size * values[k];
      squares[k] += exp(w->log_weight - log_z) / p->size * square(values[k]);
    }
  }
  return isfinite(log_z);
}

void lag_begin(lag_sums *sums, const crowd *c, const population *p) {
  average(c, p, sums->early, (double[LAG_FEATURES]){0});
}

void lag_end(lag_sums *sums, const crowd *c, const population *p) {
  double means[LAG_FEATURES], squares[LAG_FEATURES];
  if (!average(c, p, means, squares)) return;
  sums->count++;
  for (int k = 0; k < LAG_FEATURES; k++) {
    sums->drift[k] += means[k] - sums->early[k];
    sums->drift_squares[k] += square(means[k] - sums->early[k]);
    sums->mean[k] += means[k];
    sums->squares[k] += squares[k];
  }
}

double lag_fault(const lag_sums *sums, int populations) {
  double worst = 0;
  for (int k = 0; k < LAG_FEATURES; k++) {
    double n = 0, drift = 0, drift_squares = 0, mean = 0, squares = 0;
    for (const lag_sums *s = sums; s < sums + populations; s++) {
      n += s->count;
      drift += s->drift[k];
      drift_squares += s->drift_squares[k];
      mean += s->mean[k];
      squares += s->squares[k];
    }
    const double variance = squares / n - square(mean / n),
                 noise = sqrt((drift_squares - square(drift) / n) / (n * (n - 1)));
    if (n >= 8 && variance > 0)
      worst =
          fmax(worst, (fabs(drift / n) - (3.5 + 12 / n) * noise) / (DRIFT_LIMIT * sqrt(variance)));
  }
  return worst;
}
