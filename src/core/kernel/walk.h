/* A move of the first `count` walkers of a SIMD batch, with their weights and samples. It comes in
 * two halves, since the unit of the samples' weights must be chosen in between. */
#ifndef FESFM_KERNEL_WALK_H
#define FESFM_KERNEL_WALK_H

#include "kernel/layout/accumulator.h"
#include "kernel/layout/walker.h"
#include "kernel/move.h"

/* The Jarzynski weight of a switch, A' = A + U_old(x) - U_new(x), which is exact between Metropolis
 * moves. */
KERNEL void k_switch_walkers(const k_batch *batch, const move_stage *stage, const k_state *state,
                             int count, walker *walkers) {
  const real energy = k_energy(state, stage->t, stage->blend);
  for (int lane = 0; lane < count; lane++) {
    walker *w = &walkers[lane];
    w->work = stage->switching ? LANE(energy, lane) - w->energy : 0;
    w->log_weight = isfinite(w->work + LANE(energy, lane)) ? w->log_weight - w->work : -HUGE_VAL;
    w->target = LANE(state->target, lane);
    w->dudt = w->target - LANE(state->prior, lane);
  }
  for (int a = 0; a < batch->plan->cv.dims; a++) {
    const real speed = k_cv_overlap(&batch->plan->cv, a, a, batch->cv_gradient);
    for (int lane = 0; lane < count; lane++) walkers[lane].speed[a] = LANE(speed, lane);
  }
}

/* What the first half leaves to the second. It starts as zeros. */
typedef struct k_entry {
  k_state state;
  k_sample first;
  double weight[LANES]; /* of each first sample: its log, and then on the accumulator's scale */
} k_entry;

/* `log_z` is that of each walker's population. */
KERNEL void k_enter(const k_batch *batch, const move_stage *stage, const double *log_z, int count,
                    walker *walkers, k_entry *entry) {
  k_evaluate(batch, stage, WITH_ENERGY | WITH_BOTH | (stage->sampled >= 0 ? WITH_CURVATURE : 0),
             &entry->state);
  k_switch_walkers(batch, stage, &entry->state, count, walkers);
  if (stage->sampled < 0) return;
  k_sample_of(batch, stage, &entry->state, &entry->first);
  for (int lane = 0; lane < count; lane++)
    entry->weight[lane] = walkers[lane].log_weight - fmax(0.0, log_z[lane] - stage->weight_limit) -
                          LANE(entry->first.excess, lane);
}

struct k_sink {
  double *const *sums; /* of each lane's accumulator */
  int marginals, dims, cells; /* the latter two are those of each marginal */
  const double *weight;
};

KERNEL void k_deposit(const k_sink *sink, const k_sample *sample, real weight) {
  for (int m = 0; m < sink->marginals; m++) {
    const real *force = sample->force + m, *offset = sample->offset + m;
    const real own = weight * sample->factor[m];
    real size = own; /* not finite if any part of the sample is not */
    for (int a = 0; a < sink->dims; a++) size += r_abs(force[a]);
    const real kept = r_only(size < S(1e30), own);
    for (int lane = 0; lane < LANES; lane++) {
      const double w = LANE(kept, lane) * sink->weight[lane];
      if (!(w > 0)) continue;
      const int cell = m * sink->cells + (int)LANE(sample->cell[m], lane);
      double *sums = sink->sums[lane] + cell * ACCUMULATOR_WIDTH(sink->dims);
      ADD(sums, w);
      for (int a = 0; a < sink->dims; a++) {
        ADD(sums + ACCUMULATOR_FORCE + 2 * a, w * LANE(force[a], lane));
        ADD(sums + ACCUMULATOR_OFFSET + 2 * a, w * LANE(offset[a], lane));
      }
    }
  }
}

/* `sums` and `scales` are those of each walker's accumulator. */
KERNEL void k_walk(const k_batch *batch, const move_stage *stage, move_key key, int count,
                   walker *walkers, k_entry *entry, double *const *sums, const double *scales) {
  for (int lane = 0; lane < count && stage->sampled >= 0; lane++)
    entry->weight[lane] =
        isfinite(entry->weight[lane]) ? exp(entry->weight[lane] - scales[lane]) : 0;
  const int dims = batch->plan->cv.dims;
  const k_sink sink = {
      sums, MARGINALS(dims), MARGINAL_DIMS(dims),
      dims > FESFM_MAX_CVS && stage->sampled >= 0 ? stage->bias[stage->sampled]->grid.cells[0] : 0,
      entry->weight};
  const k_outcome outcome = k_move(batch, stage, key, &entry->state, &entry->first, &sink);
  const double fresh = 1 - stage->recall;
  for (int lane = 0; lane < count; lane++) {
    walker *w = &walkers[lane];
    w->energy = LANE(outcome.energy, lane);
    w->smooth_acceptance += fresh * (LANE(outcome.smooth_acceptance, lane) - w->smooth_acceptance);
    w->acceptance += fresh * (LANE(outcome.acceptance, lane) - w->acceptance);
    for (int a = 0; a < dims; a++) w->s[a] = LANE(outcome.s[a], lane);
  }
}

#endif
