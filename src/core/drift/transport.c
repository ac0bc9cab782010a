/* One Euler-Maruyama step between two stages, x' = x + dp b - h grad U + sqrt(2 h) N, with the
 * weight that is exact for any drift and any step:
 *
 *   A' = A + U_old(x) - U_new(x') + |N|^2 / 2 - |x - x' + dp b(x') + h grad U_new(x')|^2 / (4 h
 * q^2)
 *        - freedom log q
 *
 * Any width q of the backward step is exact. With q = 1, a drift that only squeezes adds as much
 * noise as it takes away; with q equal to its mean squeeze, it adds none. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "drift/warmup.h"

enum { MOST_BY_DISTANCES = 24 };

fesfm_status warmup_init(warmup *w, const protocol *p, crowd *c) {
  const problem *task = c->problem;
  const int n = 3 * task->plan.atoms,
            turns_freely = task->symmetry.turns == (task->plan.box.dimension == 3 ? 3 : 1);
  const int equivariant = task->plan.prior.align != ALIGN_NONE && turns_freely &&
                          task->plan.pinned[0] && task->plan.atoms <= MOST_BY_DISTANCES;
  w->protocol = p;
  w->crowd = c;
  w->freedom = system_freedom(task->system, task->plan.pinned);
  w->spreading = NEW(&w->memory, double, protocol_stages(p) + 1);
  for (int k = 0; k < DRIFTS; k++)
    w->drifts[k] = drift_make(task->cv, equivariant, task->plan.pinned, &w->memory);
  for (int i = 0; i < c->count; i++)
    w->works[i] = (transport_work){
        drift_work_make(w->drifts, TRANSPORT_BATCH, 0, &w->memory),
        NEW(&w->memory, double, TRANSPORT_BATCH *n), NEW(&w->memory, double, TRANSPORT_BATCH *n),
        NEW(&w->memory, double, n), NEW(&w->memory, double, TRANSPORT_BATCH)};
  return w->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

void warmup_free(warmup *w) {
  arena_free(&w->memory);
  *w = (warmup){0};
}

/* Leaves the mean of the step from each configuration in work->b: forwards, or backwards in time.
 */
static void mean_step(warmup *w, int index, const move_stage *stage, double progress, double dp,
                      double h, int count, const double *x) {
  const problem *task = w->crowd->problem;
  const size_t n = 3 * (size_t)task->plan.atoms;
  transport_work *work = &w->works[index];
  task->engine->potential(&task->plan, stage, count, x, work->energies, work->gradient,
                          w->crowd->populations[index].work);
  drift_evaluate(&w->drifts[DRIFT_BIASED], &work->drift, count, x, progress, work->b);
  for (size_t e = 0; e < count * n; e++) work->b[e] = dp * work->b[e] - h * work->gradient[e];
  for (int i = 0; i < count; i++) system_project(task->system, task->plan.pinned, work->b + i * n);
}

void warmup_transport(void *context, int index, int stage) {
  warmup *w = context;
  const problem *task = w->crowd->problem;
  population *group = &w->crowd->populations[index];
  transport_work *work = &w->works[index];
  int knot = 0;
  const move_stage old = protocol_stage(w->protocol, stage - 1, &knot),
                   next = protocol_stage(w->protocol, stage, &knot);
  const int n = 3 * task->plan.atoms;
  const double dp = 1.0 / protocol_stages(w->protocol), progress = (stage - 0.5) * dp;
  /* By default h is far below the limit of stability, yet large beside the step's own error in b.
   */
  const double h = task->options.epsilon > 0
                       ? fmax(task->options.epsilon * (next.t - old.t) / square(task->unit), 1e-7)
                       : square(fmin(old.step, next.step)) * clamp(dp, 0.005, 0.2);
  const double log_q = -dp * (w->spreading[stage - 1] + w->spreading[stage]) / 2;
  for (int first = 0; first < group->size; first += TRANSPORT_BATCH) {
    const int count = int_min(TRANSPORT_BATCH, group->size - first);
    double *x = group->x + (size_t)first * n,
           *before = memcpy(group->spare_x, x, sizeof *x * count * n);
    walker *walkers = group->walkers + first;
    mean_step(w, index, &old, progress, dp, h, count, x);
    for (int i = 0; i < count; i++) {
      random_stream stream =
          random_open(group->key.seed, RANDOM_DRIFT, group->key.walker + (uint32_t)(first + i),
                      group->key.epoch, (uint32_t)stage);
      for (int e = 0; e < n; e++)
        work->noise[e] = task->plan.mobile[e] > 0 ? random_normal(&stream) : 0;
      system_project(task->system, task->plan.pinned, work->noise);
      for (int e = 0; e < n; e++) x[i * n + e] += work->b[i * n + e] + sqrt(2 * h) * work->noise[e];
      walkers[i].log_weight += work->energies[i] + inner(n, work->noise, work->noise) / 2;
    }
    mean_step(w, index, &next, progress, -dp, h, count, x);
    for (int i = 0; i < count; i++) {
      double miss = 0;
      for (int e = i * n; e < (i + 1) * n; e++) miss += square(before[e] - x[e] - work->b[e]);
      walkers[i].log_weight -= (walkers[i].energy = work->energies[i]) +
                               miss / (4 * h * exp(2 * log_q)) + w->freedom * log_q;
      if (isfinite(walkers[i].log_weight)) continue;
      walkers[i].log_weight = -INFINITY;
      memcpy(x + i * n, before + i * n, sizeof *x * n);
    }
  }
  group->evaluations += 2 * group->size;
}
