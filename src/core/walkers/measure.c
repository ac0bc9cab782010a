#include "walkers/measure.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/numeric.h"

#define OVERFLOWN 1e30 /* stands for any dU/dt beyond single precision */

double measure_weights(const walker *walkers, int count, double *top) {
  double sum = 0;
  *top = -INFINITY;
  for (int i = 0; i < count; i++) *top = fmax(*top, walkers[i].log_weight);
  for (int i = 0; i < count; i++) sum += fmax(0, exp(walkers[i].log_weight - *top));
  return sum;
}

void measure_walkers(const ensemble *e, int block, double offset, walker_statistics *out) {
  for (int i = 0; i < e->shape.monitored_size; i++) {
    const walker *w = &e->monitored[block].walkers[i];
    out[i] = (walker_statistics){
        isfinite(w->log_weight) ? (float)fmin(w->dudt - offset, OVERFLOWN) : NAN, (float)w->work,
        (float)w->acceptance, (float)w->smooth_acceptance};
  }
}

/* The standard deviation, were the values normal: 3.29 of it lie between these quantiles. Overlaps
 * of atoms make the real one useless. */
static double robust_spread(double *values, size_t count) {
  if (count < 2) return 0;
  gsl_sort(values, 1, count);
  while (count > 2 && values[count - 1] >= OVERFLOWN / 10) count--;
  return (gsl_stats_quantile_from_sorted_data(values, 1, count, 0.95) -
          gsl_stats_quantile_from_sorted_data(values, 1, count, 0.05)) /
         3.29;
}

void measure_stage(const walker_statistics *observed, int count, double *values,
                   stage_statistics *out) {
  size_t living = 0;
  double accepted = 0, smoothly = 0;
  for (const walker_statistics *w = observed; w < observed + count; w++)
    if (isfinite(w->dudt)) {
      values[living++] = w->dudt;
      accepted += w->acceptance;
      smoothly += w->smooth_acceptance;
    }
  out->all_rejection = living ? 1 - accepted / (double)living : 1;
  out->rejection =
      living ? fmin(out->all_rejection, ANHARMONIC_REJECTION * (1 - smoothly / (double)living)) : 1;
  out->spread = robust_spread(values, living);
  living = 0;
  for (const walker_statistics *w = observed; w < observed + count; w++)
    if (isfinite(w->dudt)) values[living++] = w->work;
  out->work_spread = robust_spread(values, living);
}

int measure_escape(const ensemble *e) {
  const fesfm_cv *cv = e->target->cv;
  int outside = 0;
  for (const walker *w = e->monitored->walkers; w < e->monitored->walkers + ensemble_monitored(e);
       w++) {
    int is_out = 0;
    for (int a = 0; a < cv->dims; a++)
      is_out |=
          cv->transforms[a].confined && transform_confine(&cv->transforms[a], w->s[a]) != w->s[a];
    outside += is_out;
  }
  return 2 * outside > ensemble_monitored(e);
}

/* The crossing time is that of a harmonic well, a quarter of its period. */
cv_motion measure_motion(const ensemble *e, int marginal) {
  const walker *all = e->monitored->walkers;
  cv_motion m = {0};
  for (int a = 0; a < e->target->cv->dims; a++) {
    double count = 0, sum = 0, squares = 0, speed = 0;
    for (const walker *w = all; w < all + ensemble_monitored(e); w++) {
      if (!isfinite(w->log_weight)) continue;
      count++;
      sum += w->s[a];
      squares += square(w->s[a]);
      speed += sqrt(w->speed[a]);
    }
    if (cv_marginal_of(e->target->cv, a) == marginal)
      m.speeds[a - marginal] = speed / fmax(count, 1);
    if (speed > 0)
      m.crossing_time =
          fmax(m.crossing_time, M_PI / 2 * sqrt(fmax(0, squares * count - square(sum))) / speed);
  }
  return m;
}

energy_statistics measure_cooled(const ensemble *e, const surface *known) {
  const walker *all = e->monitored->walkers;
  const int marginals = MARGINALS(e->target->cv->dims);
  double energies[MAX_POPULATIONS * MOST_MONITORED], lowest = 0;
  size_t count = 0;
  for (const surface *f = known; f < known + marginals; f++)
    lowest += window_least_height(surface_last(f), f->transforms);
  for (const walker *w = all; w < all + ensemble_monitored(e); w++) {
    if (!isfinite(w->log_weight)) continue;
    double height = -lowest;
    for (int m = 0; m < marginals; m++)
      height += window_height_at(surface_last(known + m), known[m].transforms, w->s + m);
    energies[count++] = w->target - height;
  }
  return (energy_statistics){.count = (double)count, .mean = gsl_stats_median(energies, 1, count)};
}
