#include "walkers/statistics.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/numeric.h"

void walker_statistics_take(const ensemble *c, int index, double offset,
                            walker_statistics *observed) {
  for (int i = 0; i < c->monitored_size; i++) {
    const walker *w = &c->monitored[index].walkers[i];
    observed[i] =
        (walker_statistics){isfinite(w->log_weight) ? (float)fmin(w->dudt - offset, 1e30) : NAN,
                            (float)w->work, (float)w->acceptance, (float)w->smooth_acceptance};
  }
}

/* The standard deviation, were the values normal. Overlaps of atoms make the real one useless. */
static double robust_spread(double *values, size_t count) {
  if (count < 2) return 0;
  gsl_sort(values, 1, count);
  while (count > 2 && values[count - 1] >= 1e29) count--;
  return (gsl_stats_quantile_from_sorted_data(values, 1, count, 0.95) -
          gsl_stats_quantile_from_sorted_data(values, 1, count, 0.05)) /
         3.29;
}

void stage_statistics_measure(const walker_statistics *observed, int count, double *values,
                              stage_statistics *out) {
  size_t living = 0;
  double accepted = 0, smoothly = 0;
  for (const walker_statistics *g = observed; g < observed + count; g++)
    if (isfinite(g->dudt)) {
      values[living++] = g->dudt;
      accepted += g->acceptance;
      smoothly += g->smooth_acceptance;
    }
  out->all_rejection = living ? 1 - accepted / (double)living : 1;
  /* No step cures the jumps. The smooth figure is exact only for a harmonic system. */
  out->rejection = living ? fmin(out->all_rejection, 1.5 * (1 - smoothly / (double)living)) : 1;
  out->spread = robust_spread(values, living);
  living = 0;
  for (const walker_statistics *g = observed; g < observed + count; g++)
    if (isfinite(g->dudt)) values[living++] = g->work;
  out->work_spread = robust_spread(values, living);
}

/* The rejection rate goes as the square of the step, until the trajectories blow up. Where nothing
 * is rejected, longer steps would only carry the coordinates beyond single precision. */
double step_corrected(const problem *p, double step, double rejection) {
  return fmin(step * clamp(pow(REJECTION_AIM / (rejection + 1e-6), 0.4), 0.3, 1.4),
              fmin(1e3, system_half_box(p->system) / 2));
}

motion motion_measure(const ensemble *c) {
  motion m = {0};
  for (int a = 0; a < c->problem->cv->dims; a++) {
    double count = 0, sum = 0, squares = 0, speed = 0;
    for (int i = 0; i < c->count * c->monitored_size; i++) {
      const walker *w = &c->monitored->walkers[i];
      if (!isfinite(w->log_weight)) continue;
      count++;
      sum += w->s[a];
      squares += square(w->s[a]);
      speed += sqrt(w->speed[a]);
    }
    m.speeds[a] = speed / fmax(count, 1);
    if (speed > 0)
      m.crossing_time =
          fmax(m.crossing_time, M_PI / 2 * sqrt(fmax(0, squares * count - square(sum))) / speed);
  }
  return m;
}

/* The spread has poles just outside the ends of the path, so it is its inverse that is linear
 * between sightings. That crowds the stages geometrically where one potential is much
 * the stiffer. */
static double slowness(const stage_statistics *s) { return 1 / fmax(s->spread, 1); }

/* A state that opens late is seen only at the end, since the walkers lag. So the inverse may grow
 * only so fast, going away from any sighting. */
void path_widen(const path_statistics *s) {
  for (int step = 1; step >= -1; step -= 2)
    for (int k = step > 0 ? 1 : s->count - 2; k >= 0 && k < s->count; k += step) {
      stage_statistics *here = &s->at_stage[k];
      here->spread =
          fmax(here->spread, 1 / (slowness(here - step) + 0.4 * fabs(here->t - here[-step].t)));
    }
}

static double length_between(const stage_statistics *a, const stage_statistics *b) {
  const double growth = slowness(b) / slowness(a) - 1;
  return (b->t - a->t) / slowness(a) *
         (fabs(growth) > 1e-9 ? log(slowness(b) / slowness(a)) / growth : 1);
}

double path_schedule(const path_statistics *s, schedule *p) {
  double total = 0, passed = 0;
  for (int k = 1; k < s->count; k++) total += length_between(&s->at_stage[k - 1], &s->at_stage[k]);
  const stage_statistics *a = s->at_stage;
  for (int i = 0; i < PATH_POINTS; i++) {
    const double share = i / (PATH_POINTS - 1.0);
    p->t[i] = share;
    if (s->count == 1 || i == PATH_POINTS - 1) continue;
    for (; a + 2 < s->at_stage + s->count && passed + length_between(a, a + 1) < share * total; a++)
      passed += length_between(a, a + 1);
    const double part = clamp((share * total - passed) / length_between(a, a + 1), 0, 1),
                 rate = log(slowness(a + 1) / slowness(a));
    p->t[i] = mix(a->t, a[1].t, fabs(rate) > 1e-9 ? expm1(rate * part) / expm1(rate) : part);
  }
  return total;
}

stage_statistics path_statistics_at(const path_statistics *s, double t) {
  const stage_statistics *a = s->at_stage, *last = a + s->count - 1;
  while (a < last && a[1].t <= t) a++;
  stage_statistics here = *a;
  if (a < last && t > a->t) {
    here.step = exp(mix(log(a->step), log(a[1].step), (t - a->t) / (a[1].t - a->t)));
    range_join(&here.range, &a[1].range);
  }
  here.t = t;
  return here;
}
