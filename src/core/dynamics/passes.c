#include "dynamics/passes.h"

#include "base/numeric.h"

int pass_counter_step(pass_counter *c, double s, double low, double high, double period,
                      double share) {
  const double length = period > 0 ? period : share * (high - low);
  c->place = period > 0 ? c->place + remainder(s - c->place, period) : clamp(s, low, high);
  c->lowest = c->started ? fmin(c->lowest, c->place) : c->place;
  c->highest = c->started ? fmax(c->highest, c->place) : c->place;
  c->started = 1;
  if (c->highest - c->lowest < length) return 0;
  c->lowest = c->highest = c->place;
  return 1;
}
