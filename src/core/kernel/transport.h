/* One Euler-Maruyama step between two stages, x' = x + dp b - h grad U + sqrt(2 h) N, with the
 * weight that is exact for any drift and any step:
 *
 *   A' = A + U_old(x) - U_new(x') + |N|^2 / 2 - freedom log q
 *        - |x - x' + dp b(x') + h grad U_new(x')|^2 / (4 h q^2)
 *
 * Any width q of the backward step is exact. With q = 1, a drift that only squeezes adds as much
 * noise as it takes away; with q equal to its mean squeeze, it adds none. */
#ifndef FESFM_KERNEL_TRANSPORT_H
#define FESFM_KERNEL_TRANSPORT_H

#include "kernel/features.h"
#include "kernel/move.h"

/* Leaves the mean of the step in SIMD batch->momentum, forwards or backwards in time. Returns U. */
KERNEL real k_mean_step(const k_batch *batch, const drift_layout *drift, const transport_step *step,
                        int backwards, real *work) {
  const move_plan *plan = batch->plan;
  const move_stage *stage = backwards ? &step->to : &step->from;
  const k_layers layers = k_layers_at(&drift->network, work + AT(drift->features.count));
  k_state state;
  real chain[2 * FESFM_MAX_CVS];
  k_evaluate(batch, stage, WITH_ENERGY, &state);
  v_clear(batch->momentum, plan->atoms);
  k_kick(batch, stage, &state, r_splat(S(step->h)));
  k_features(&drift->features, plan->atoms, batch->x, state.s, step->progress, chain, layers.a);
  k_network(&drift->network, layers, work);
  k_features_pull(&drift->features, &plan->cv, plan->atoms, batch->x, batch->cv_gradient, chain,
                  S((backwards ? -1 : 1) * step->dp * drift->size), work, batch->momentum);
  v_project(batch->momentum, plan->atoms, plan->mobile, plan->pinned);
  return k_energy(&state, stage->t, stage->blend);
}

/* Moves and weighs the first `count` walkers of the SIMD batch. One that blows up stays, and dies.
 */
KERNEL void k_transport(const k_batch *batch, const drift_layout *drift, const transport_step *step,
                        move_key key, int count, walker *walkers, real *work) {
  const int atoms = batch->plan->atoms;
  const real before = k_mean_step(batch, drift, step, 0, work);
  key.move = KEY_TRANSPORT - key.move;
  k_noise(batch->plan, key, batch->spare);
  const real forward = S(0.5) * v_squares(batch->spare, atoms);
  const scalar spread = S(sqrt(2 * step->h));
  v_copy(batch->start, batch->x, atoms);
  for (int i = 0; i < 3 * atoms; i++)
    batch->x[AT(i)] += batch->momentum[AT(i)] + spread * batch->spare[AT(i)];

  const real after = k_mean_step(batch, drift, step, 1, work);
  for (int i = 0; i < 3 * atoms; i++)
    batch->momentum[AT(i)] += batch->x[AT(i)] - batch->start[AT(i)];
  const real backward =
      v_squares(batch->momentum, atoms) * S(exp(-2 * step->log_q) / (4 * step->h));
  const real gain = (before - after) + (forward - backward) - S(step->freedom * step->log_q);
  const mask sound = r_abs(gain) < S(INFINITY);
  for (int i = 0; i < 3 * atoms; i++)
    batch->x[AT(i)] = r_select(sound, batch->x[AT(i)], batch->start[AT(i)]);
  for (int lane = 0; lane < count; lane++) {
    walkers[lane].log_weight += LANE(sound, lane) ? LANE(gain, lane) : -INFINITY;
    walkers[lane].energy = LANE(after, lane);
  }
}

#endif
