#include "anneal/ceiling.h"

#include "base/numeric.h"

ceiling ceiling_make(int stages, int populations, arena *memory) {
  return (ceiling){stages,
                   populations,
                   NEW(memory, ceiling_stage, stages),
                   NEW(memory, double, stages *populations),
                   -INFINITY,
                   -INFINITY};
}

double ceiling_excess(const ceiling *c, int stage, double log_z) {
  const ceiling_stage *past = &c->history[stage];
  if (past->count < 16) return 0;
  const double room =
      fmax(log(fmax(sqrt(past->count) / 4, 4)), 3.5 * sqrt(past->squares / past->count));
  return fmax(0, log_z - past->mean - room);
}

static double log_sum(double a, double b) {
  return isinf(fmin(a, b)) ? fmax(a, b) : fmax(a, b) + log1p(exp(-fabs(a - b)));
}

void ceiling_update(ceiling *c) {
  for (int i = 0, last = c->stages - 1; i < c->populations; i++) {
    const double log_z = c->log_z[last * c->populations + i],
                 excess = ceiling_excess(c, last, log_z);
    c->kept = log_sum(c->kept, log_z - excess);
    if (excess > 0) c->cut = log_sum(c->cut, log_z + log1p(-exp(-excess)));
  }
  for (int e = 0; e < c->stages * c->populations; e++) {
    ceiling_stage *past = &c->history[e / c->populations];
    if (!isfinite(c->log_z[e])) continue;
    const double gap = c->log_z[e] - past->mean;
    past->mean += gap / ++past->count;
    past->squares += gap * (c->log_z[e] - past->mean);
  }
}

double ceiling_cut_share(const ceiling *c) {
  return isfinite(c->cut) ? fmin(1 / (1 + exp(c->kept - c->cut)), 1 - 1e-12) : 0;
}
