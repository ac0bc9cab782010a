#include "backend/real_double.h"

#include "target/domain.h"

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cv.h"
#include "tuning/parameters.h"

/* Of unit length. Near the edge of a root or a logarithm, it is normal to that edge. */
static void find_direction(const fesfm_cv *cv, int i, const double *x, double *direction) {
  const int n = 3 * cv->system->atoms;
  double s[FESFM_MAX_COMPONENTS];
  cv_coordinates(cv, x, s);
  k_cv_push(&cv->layout, i, cv->gradient, 1, direction);
  const double length = sqrt(inner(n, direction, direction));
  for (int k = 0; k < n; k++) direction[k] = length > 0 ? direction[k] / length : 0;
}

static fesfm_status probe(const target_system *target, int i, const double *x) {
  SCRATCH(scratch);
  const int n = 3 * target->cv->system->atoms;
  double *direction = NEW(&scratch, double, n), *moved = NEW(&scratch, double, n),
         *gradient = NEW(&scratch, double, n), s[FESFM_MAX_COMPONENTS];
  if (scratch.failed) return OUT_OF_MEMORY();
  find_direction(target->cv, i, x, direction);
  for (int k = 0; k < 2 * DOMAIN_PROBES; k++) {
    const double step = ldexp(k % 2 ? -LEAST_DOMAIN_STEP : LEAST_DOMAIN_STEP, k / 2);
    for (int j = 0; j < n; j++) moved[j] = x[j] + step * direction[j];
    cv_coordinates(target->cv, moved, s);
    if (!isfinite(s[i]) && potential_energy(&target->potential, moved, gradient) <
                               potential_energy(&target->potential, x, gradient) + DOMAIN_RISE)
      return cv_require_finite(target->cv, i, s[i], 0);
  }
  return FESFM_OK;
}

fesfm_status domain_check(const target_system *target, const double *x) {
  for (int i = 0; i < target->cv->dims; i++)
    if (target->cv->layout.components[i].formula.count) TRY(probe(target, i, x));
  return FESFM_OK;
}
