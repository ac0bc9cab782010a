#include "walkers/lag.h"

#include <string.h>

#include "base/numeric.h"
#include "walkers/measure.h"

/* The means over a block of the energy and the CVs, and of their squares. */
static int average(const ensemble *e, int block, double *means, double *squares) {
  const walker *walkers = e->monitored[block].walkers;
  double top;
  const double total = measure_weights(walkers, e->shape.monitored_size, &top);
  memset(means, 0, LAG_FEATURES * sizeof *means);
  memset(squares, 0, LAG_FEATURES * sizeof *squares);
  for (const walker *w = walkers; w < walkers + e->shape.monitored_size; w++) {
    double values[LAG_FEATURES] = {w->target + e->engine->energy_offset -
                                   e->target->potential.start_energy};
    for (int a = 0; a < e->target->cv->dims; a++)
      transform_embed(&e->target->cv->transforms[a], w->s[a], values + 1 + 2 * a);
    for (int k = 0; k < LAG_FEATURES && isfinite(w->log_weight); k++) {
      means[k] += exp(w->log_weight - top) / total * values[k];
      squares[k] += exp(w->log_weight - top) / total * square(values[k]);
    }
  }
  return isfinite(top);
}

void lag_begin(lag_sums *sums, const ensemble *e, int block) {
  average(e, block, sums->early, (double[LAG_FEATURES]){0});
}

void lag_end(lag_sums *sums, const ensemble *e, int block) {
  double means[LAG_FEATURES], squares[LAG_FEATURES];
  if (!average(e, block, means, squares)) return;
  sums->count++;
  for (int k = 0; k < LAG_FEATURES; k++) {
    sums->drift[k] += means[k] - sums->early[k];
    sums->drift_squares[k] += square(means[k] - sums->early[k]);
    sums->mean[k] += means[k];
    sums->squares[k] += squares[k];
  }
}

lag_statistics lag_measure(const lag_sums *sums, int blocks, int feature) {
  double n = 0, drift = 0, drift_squares = 0, mean = 0, squares = 0;
  for (const lag_sums *s = sums; s < sums + blocks; s++) {
    n += s->count;
    drift += s->drift[feature];
    drift_squares += s->drift_squares[feature];
    mean += s->mean[feature];
    squares += s->squares[feature];
  }
  return (lag_statistics){.count = n,
                          .drift = drift / n,
                          .error = sqrt((drift_squares - square(drift) / n) / (n * (n - 1))),
                          .variance = squares / n - square(mean / n)};
}
