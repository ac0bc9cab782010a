#include "dynamics/motion.h"

#include "base/numeric.h"

static double place_before(const motion *m, int steps) {
  return m->places[(m->count - 1 - steps) % MOTION_STEPS];
}

/* A wall that the time step cannot follow throws the CV back into its range. That is no diffusion.
 */
static int is_thrown(const cv_transform *c, double pace, double from, double to) {
  return !c->periodic && (from < c->low || from > c->high) && fabs(to - from) > THROWN_STEPS * pace;
}

void motion_add(motion *m, const cv_transform *c, double pace, double s) {
  const double period = c->periodic ? c->high - c->low : c->period;
  if (m->count > 0 && period > 0) s -= period * rint((s - place_before(m, 0)) / period);
  if (m->count > 0 && is_thrown(c, pace, place_before(m, 0), s)) m->count = 0;
  m->places[m->count++ % MOTION_STEPS] = s;
}

void motion_squares(const motion *m, double *squares) {
  for (int k = 0; k < DIFFUSION_LAGS; k++)
    squares[k] = 1 << k < m->count ? square(place_before(m, 0) - place_before(m, 1 << k)) : -1;
}
