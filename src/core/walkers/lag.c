#include "walkers/lag.h"

#include <string.h>

#include "base/numeric.h"

#define DRIFT_LIMIT 0.02 /* standard deviations */

/* The means over a witness of the energy and the CVs, and of their squares. */
static int average(const ensemble *c, int index, double *means, double *squares) {
  const walker *walkers = c->monitored[index].walkers;
  double top = -INFINITY, total = 0;
  for (int i = 0; i < c->monitored_size; i++) top = fmax(top, walkers[i].log_weight);
  for (int i = 0; i < c->monitored_size; i++) total += exp(walkers[i].log_weight - top);
  memset(means, 0, LAG_FEATURES * sizeof *means);
  memset(squares, 0, LAG_FEATURES * sizeof *squares);
  for (const walker *w = walkers; w < walkers + c->monitored_size; w++) {
    double values[LAG_FEATURES] = {w->target - c->problem->start_energy};
    for (int a = 0; a < c->problem->cv->dims; a++)
      transform_embed(&c->problem->cv->transforms[a], w->s[a], values + 1 + 2 * a);
    for (int k = 0; k < LAG_FEATURES && isfinite(w->log_weight); k++) {
      means[k] += exp(w->log_weight - top) / total * values[k];
      squares[k] += exp(w->log_weight - top) / total * square(values[k]);
    }
  }
  return isfinite(top);
}

void lag_begin(lag_sums *sums, const ensemble *c, int index) {
  average(c, index, sums->early, (double[LAG_FEATURES]){0});
}

void lag_end(lag_sums *sums, const ensemble *c, int index) {
  double means[LAG_FEATURES], squares[LAG_FEATURES];
  if (!average(c, index, means, squares)) return;
  sums->count++;
  for (int k = 0; k < LAG_FEATURES; k++) {
    sums->drift[k] += means[k] - sums->early[k];
    sums->drift_squares[k] += square(means[k] - sums->early[k]);
    sums->mean[k] += means[k];
    sums->squares[k] += squares[k];
  }
}

double lag_statistic(const lag_sums *sums, int populations) {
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
