#include "estimate/walls.h"

#include "base/numeric.h"
#include "tuning/parameters.h"

double wall_width(double pace, double span) { return fmax(WALL_STEPS * pace, WALL_SHARE * span); }

double walls_energy(const walls *w, int dims, const double *s, double *gradient) {
  double energy = 0;
  for (int a = 0; a < dims; a++) {
    const double excess = s[a] - clamp(s[a], w->at.low[a], w->at.high[a]);
    if (excess == 0) continue;
    energy += square(excess / w->width[a]) / 2;
    if (gradient) gradient[a] += excess / square(w->width[a]);
  }
  return energy;
}

/* Of an upper wall. Like a ratchet, it also takes up whatever the CV gives by itself. */
static double approach(double wall, double goal, double s, double width, double pace) {
  return fmax(goal, fmin(s, s - wall < WALL_LAG * width ? wall - WALL_SPEED * pace : wall));
}

void walls_approach(walls *w, const walls *goal, int dims, const double *s, const double *pace) {
  for (int a = 0; a < dims; a++) {
    w->width[a] = goal->width[a];
    w->at.high[a] = approach(w->at.high[a], goal->at.high[a], s[a], w->width[a], pace[a]);
    w->at.low[a] = -approach(-w->at.low[a], -goal->at.low[a], -s[a], w->width[a], pace[a]);
  }
}
