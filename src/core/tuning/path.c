#include "tuning/path.h"

#include "base/numeric.h"

#define NEARLY_EQUAL 1e-9 /* below it, the formulas for unequal spreads lose their digits */

/* The spread has poles just outside the ends of the path, so it is its inverse that is linear
 * between stages. That packs the stages geometrically where one potential is much
 * the stiffer. */
static double slowness(const stage_statistics *s) { return 1 / fmax(s->spread, 1); }

/* A state that opens late is seen only at the end, since the walkers lag. So the inverse may grow
 * only so fast, going away from any stage. */
void path_widen(path_statistics *s) {
  for (int step = 1; step >= -1; step -= 2)
    for (int k = step > 0 ? 1 : s->count - 2; k >= 0 && k < s->count; k += step) {
      stage_statistics *here = &s->at_stage[k];
      here->spread = fmax(here->spread, 1 / (slowness(here - step) +
                                             SLOWNESS_GROWTH * fabs(here->t - here[-step].t)));
    }
}

static double length_between(const stage_statistics *a, const stage_statistics *b) {
  const double growth = slowness(b) / slowness(a) - 1;
  return (b->t - a->t) / slowness(a) *
         (fabs(growth) > NEARLY_EQUAL ? log(slowness(b) / slowness(a)) / growth : 1);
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
    p->t[i] =
        mix(a->t, a[1].t, fabs(rate) > NEARLY_EQUAL ? expm1(rate * part) / expm1(rate) : part);
  }
  return total;
}

stage_statistics path_statistics_at(const path_statistics *s, double t) {
  const stage_statistics *a = s->at_stage, *last = a + s->count - 1;
  while (a < last && a[1].t <= t) a++;
  stage_statistics here = *a;
  if (a < last && t > a->t) {
    here.step = log_mix(a->step, a[1].step, (t - a->t) / (a[1].t - a->t));
    range_join(&here.range, &a[1].range);
  }
  here.t = t;
  return here;
}
