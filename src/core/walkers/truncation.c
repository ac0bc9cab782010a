#include "walkers/truncation.h"

#include "base/numeric.h"
#include "tuning/parameters.h"

truncation truncation_make(int stages, int populations, arena *memory) {
  return (truncation){stages,
                      populations,
                      NEW(memory, truncation_stage, stages),
                      NEW(memory, truncation_stage, stages),
                      NEW(memory, double, (stages * populations)),
                      -INFINITY,
                      -INFINITY};
}

double truncation_limit(const truncation *c, int stage) {
  const truncation_stage *past = &c->history[stage];
  if (past->count < TRUNCATION_HISTORY) return INFINITY;
  return past->mean + fmax(log(fmax(sqrt(past->count) / LEAST_TRUNCATION, LEAST_TRUNCATION)),
                           TRUNCATION_SIGMAS * sqrt(past->squares / past->count));
}

static double log_sum(double a, double b) {
  return isinf(fmin(a, b)) ? fmax(a, b) : fmax(a, b) + log1p(exp(-fabs(a - b)));
}

static void count_cuts(truncation *c, const communicator *comm) {
  const double *log_z = c->log_z + (c->stages - 1) * c->populations,
               most = truncation_limit(c, c->stages - 1);
  double top = -1e100, sums[2] = {0};
  for (int i = 0; i < c->populations; i++) top = fmax(top, log_z[i]);
  comm_max(comm, &top, 1);
  const double unit = fmin(top, most);
  for (int i = 0; i < c->populations; i++) {
    sums[0] += exp(fmin(log_z[i], most) - unit);
    if (log_z[i] > most) sums[1] += exp(log_z[i] - top) - exp(most - top);
  }
  comm_sum(comm, sums, 2);
  c->kept = log_sum(c->kept, unit + log(sums[0]));
  c->cut = log_sum(c->cut, top + log(sums[1]));
}

void truncation_update(truncation *c, const communicator *comm) {
  count_cuts(c, comm);
  for (int k = 0; k < c->stages; k++) { /* plain sums, about the old mean */
    truncation_stage *now = &c->news[k];
    *now = (truncation_stage){0};
    for (int i = 0; i < c->populations; i++) {
      const double gap = c->log_z[k * c->populations + i] - c->history[k].mean;
      if (isfinite(gap))
        *now = (truncation_stage){now->count + 1, now->mean + gap, now->squares + square(gap)};
    }
  }
  comm_sum(comm, (double *)c->news, 3 * (size_t)c->stages);
  for (int k = 0; k < c->stages; k++) {
    truncation_stage *past = &c->history[k];
    const truncation_stage *now = &c->news[k];
    if (now->count == 0) continue;
    past->count += now->count;
    past->mean += now->mean / past->count;
    past->squares = fmax(0, past->squares + now->squares - square(now->mean) / past->count);
  }
}

double truncation_share(const truncation *c) {
  return isfinite(c->cut) ? fmin(1 / (1 + exp(c->kept - c->cut)), 1 - 1e-12) : 0;
}
