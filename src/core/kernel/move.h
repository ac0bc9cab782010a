/* One move of hybrid Monte Carlo: fresh momenta, an undamped trajectory, and a Metropolis test. It
 * leaves exp(-U) exactly invariant at any step size, and survives stiff and singular potentials. */
#ifndef FESFM_KERNEL_MOVE_H
#define FESFM_KERNEL_MOVE_H

#include "kernel/potential.h"
#include "kernel/random.h"
#include "tuning/parameters.h"

/* What a configuration tells about the ensemble that the stage samples. */
typedef struct k_sample {
  real cell[MAX_MARGINALS], offset[FESFM_MAX_COMPONENTS]; /* as from k_grid_locate */
  real force[FESFM_MAX_COMPONENTS]; /* the local mean force, its marginal's bias included, per cell
                                     */
  real factor[MAX_MARGINALS]; /* on the weight, for the ensemble with that bias alone */
  real excess; /* U of that ensemble less U of the stage */
} k_sample;

typedef struct k_outcome {
  real energy, acceptance, smooth_acceptance, s[FESFM_MAX_COMPONENTS];
} k_outcome;

/* See walk.h. */
typedef struct k_sink k_sink;
KERNEL void k_deposit(const k_sink *sink, const k_sample *sample, real weight);

/* A normal number for each direction in which the walkers move. */
KERNEL void k_noise(const move_plan *plan, move_key key, real *out) {
  k_normals(key, 3 * plan->atoms, out);
  v_project(out, plan->atoms, plan->mobile, plan->pinned);
}

/* Of the motion that the constraints allow, to which it also cuts the momenta. */
KERNEL real k_kinetic(const k_batch *batch) {
  if (batch->plan->clusters.count)
    k_hold_rates(batch->plan->clusters, &batch->cell, batch->x, batch->momentum);
  return S(0.5) * v_squares(batch->momentum, batch->plan->atoms);
}

KERNEL void k_kick(const k_batch *batch, const move_stage *stage, const k_state *state, real time) {
  const move_plan *plan = batch->plan;
  const k_slope u = k_path_slope(batch, stage->t);
  for (int i = 0; i < plan->atoms; i++) {
    if (plan->mobile[3 * i] == 0) continue;
    vec3 g = k_slope_at(u, i);
    g.z *= S(plan->mobile[3 * i + 2]);
    v_push(batch->momentum, i, -time, g);
  }
  for (int a = 0; a < plan->cv.dims; a++) {
    const real slope =
        S(1 - stage->blend) * state->bias_slope[0][a] + S(stage->blend) * state->bias_slope[1][a];
    k_cv_push(&plan->cv, a, batch->cv_gradient, -time * slope, batch->momentum);
  }
}

/* Half the square of the force. Overwrites the momenta. */
KERNEL real k_strain(const k_batch *batch, const move_stage *stage, const k_state *state) {
  v_clear(batch->momentum, batch->plan->atoms);
  k_kick(batch, stage, state, r_splat(1));
  return k_kinetic(batch);
}

/* Scaling the momenta up in the first half of a trajectory and down in the second keeps it
 * reversible and keeps its volume, and lifts it over barriers: Neal's tempered trajectory. */
KERNEL void k_heated_drift(const k_batch *batch, real step, real factor) {
  for (int i = 0; i < 3 * batch->plan->atoms; i++) {
    batch->x[AT(i)] += S(0.5) * step * (S(1) + factor) * batch->momentum[AT(i)];
    batch->momentum[AT(i)] *= factor;
  }
}

/* Kicks with the stiff terms for one time, and drifts for another. */
KERNEL void k_stiff_step(const k_batch *batch, real kick, real drift) {
  const float *mobile = batch->plan->mobile;
  real *x = batch->x, *momentum = batch->momentum;
  const real *gradient = batch->stiff_gradient;
  for (int i = 0, n = 3 * batch->plan->atoms; i < n; i++)
    x[AT(i)] += drift * (momentum[AT(i)] -= kick * mobile[i] * gradient[AT(i)]);
}

/* The share of U1 in the potential of a stage. */
KERNEL scalar k_heat_factor(const k_batch *batch, const move_stage *stage) {
  const k_slope u = k_path_slope(batch, stage->t);
  return u.first_share + u.second_share;
}

/* The kick that takes back what half an outer step has too much of the stiff terms. */
KERNEL real k_stiff_excess(const k_batch *batch, const move_stage *stage, real step) {
  return S(0.5) * k_heat_factor(batch, stage) * (S(1) / S(batch->plan->inner_steps) - S(1)) * step;
}

/* The drift of one step, under the stiff terms alone: r-RESPA, of Tuckerman, Berne and Martyna. */
KERNEL void k_inner_steps(const k_batch *batch, const move_stage *stage, real step) {
  const move_plan *plan = batch->plan;
  const real inner = step * (S(1) / S(plan->inner_steps));
  k_stiff_step(batch, k_stiff_excess(batch, stage, step), inner);
  for (int k = 1; k < plan->inner_steps; k++) {
    k_stiff_force(&plan->force, &batch->cell, plan->atoms, batch->x, batch->stiff_gradient);
    k_stiff_step(batch, k_heat_factor(batch, stage) * inner, inner);
  }
}

KERNEL void k_sample_of(const k_batch *batch, const move_stage *stage, k_state *state,
                        k_sample *sample) {
  const cv_layout *cv = &batch->plan->cv;
  const cv_field *fields = stage->bias[stage->sampled];
  const int marginals = MARGINALS(cv->dims);
  k_mean_force(cv, &batch->cell, batch->x, batch->cv_gradient, state->points,
               k_path_slope(batch, stage->sample_t), batch->spare, batch->spare_cv_gradient,
               sample->force);
  real least_cell = r_splat(0); /* a sample counts only if it lies on all grids */
  for (int m = 0; m < marginals; m++)
    least_cell = r_min(least_cell, sample->cell[m] = k_grid_locate(&fields[m].grid, state->s + m,
                                                                   sample->offset + m));
  for (int m = 0; m < marginals; m++) {
    real own_slope = r_splat(0), factor = r_splat(1);
    if (marginals > 1) {
      const real rest = state->bias[stage->sampled] - k_field(fields + m, state->s + m, &own_slope);
      factor = r_exp(r_min(r_max(rest, r_splat(-60)), r_splat(60)));
    }
    sample->factor[m] = r_only(least_cell >= S(0), factor);
    for (int a = 0; a < fields[m].grid.dims; a++)
      sample->force[m + a] = (sample->force[m + a] +
                              (marginals > 1 ? own_slope : state->bias_slope[stage->sampled][a])) *
                             S(fields[m].grid.step[a]);
  }
  sample->excess =
      k_energy(state, stage->sample_t, stage->sampled) - k_energy(state, stage->t, stage->blend);
}

/* The Metropolis probability of a rise in the total energy; 0 for NaN. */
KERNEL real k_acceptance(real rise) {
  return r_only(r_abs(rise) < S(INFINITY), r_exp(-r_min(r_max(rise, r_splat(0)), r_splat(60))));
}

/* Moves SIMD batch->x on from `state`, which k_evaluate has filled there, as k_sample_of has
 * `first`.
 *
 * Waste recycling (Frenkel 2004): a point at each interval of the trajectory is sampled with the
 * weight min(C, exp(-rise)), and the start with 1 - min(1, C exp(-rise)). By time reversal that is
 * exact for any cap C. The weights are relative to that of the start, and add up to about 1. */
KERNEL k_outcome k_move(const k_batch *batch, const move_stage *stage, move_key key, k_state *state,
                        const k_sample *first, const k_sink *sink) {
  const int n = 3 * batch->plan->atoms, dims = batch->plan->cv.dims;
  real u[4];
  k_uniforms(key, 0, u);

  const real step = S(stage->step) * (S(LEAST_STEP_SHARE) + S(STEP_JITTER) * u[0]) *
                    r_select(u[1] < S(SHORT_STEP_CHANCE),
                             S(SHORT_STEP_JITTER) * u[1] + S(SHORT_STEP_SHARE), r_splat(1));
  k_outcome outcome;
  outcome.energy = k_energy(state, stage->t, stage->blend);
  for (int a = 0; a < dims; a++) outcome.s[a] = state->s[a];
  v_copy(batch->start, batch->x, batch->plan->atoms);
  const int interval = batch->plan->sample_interval, is_large = batch->plan->is_large;
  const real strain = is_large ? k_strain(batch, stage, state) : r_splat(0);
  k_noise(batch->plan, key, batch->momentum);

  const real total = outcome.energy + k_kinetic(batch);
  const int samples = stage->length / interval;
  const scalar cap = S(SAMPLE_WEIGHT_CAP(batch->plan->is_bulk)),
               log_cap = S(log(SAMPLE_WEIGHT_CAP(batch->plan->is_bulk)));
  const real warming =
      r_exp(S(2 * stage->heat / stage->length) * (S(LEAST_HEAT_SHARE) + S(HEAT_JITTER) * u[3]));
  real rise = r_splat(0), stayed = r_splat(1);
  k_kick(batch, stage, state, S(0.5) * step);
  for (int k = 1; k <= stage->length; k++) {
#ifdef BACKEND
    if (batch->plan->stops && batch->plan->stops(batch->plan->context)) {
      rise = r_splat(S(INFINITY));
      break;
    }
#endif
    const int is_sampled = stage->sampled >= 0 && k % interval == 0;
    const int with = is_sampled           ? WITH_ENERGY | WITH_CURVATURE
                     : k == stage->length ? WITH_ENERGY
                                          : 0;
    const int nested = batch->plan->inner_steps > 1;
    if (nested) k_inner_steps(batch, stage, step);
    else if (stage->heat > 0)
      k_heated_drift(batch, step, 2 * k <= stage->length ? warming : r_inverse(warming));
    else
      for (int i = 0; i < n; i++) batch->x[AT(i)] += step * batch->momentum[AT(i)];
    if (batch->plan->clusters.count)
      k_hold_lengths(batch->plan->clusters, &batch->cell, step, batch->x, batch->momentum);
    k_evaluate(batch, stage, with, state);
    if (nested) k_stiff_step(batch, k_stiff_excess(batch, stage, step), r_splat(0));
    if (!is_sampled && k < stage->length) {
      k_kick(batch, stage, state, step);
      continue;
    }
    k_kick(batch, stage, state, S(0.5) * step);
    rise = k_energy(state, stage->t, stage->blend) + k_kinetic(batch) - total;
    if (is_sampled) { /* the cut is even in the rise, which keeps detailed balance */
      k_sample sample;
      k_sample_of(batch, stage, state, &sample);
      const mask sound = r_abs(rise) < S(MOST_SAMPLED_RISE);
      const real share = r_only(sound, cap * k_acceptance(rise + log_cap) / S(samples));
      stayed -= r_only(sound, k_acceptance(rise - log_cap) / S(samples));
      k_deposit(sink, &sample,
                stage->t == stage->sample_t
                    ? share
                    : r_only(sound, share * r_exp(first->excess - sample.excess)));
    }
    if (!r_any(rise < S(BLOWN_UP_RISE))) break; /* every walker has blown up */
    if (k < stage->length) k_kick(batch, stage, state, S(0.5) * step);
  }
  if (stage->sampled >= 0) k_deposit(sink, first, stayed);

  outcome.acceptance = outcome.smooth_acceptance = k_acceptance(rise);
  /* Were the energy the trapezoid sum of the force, the rise would be just this. */
  if (is_large)
    outcome.smooth_acceptance =
        r_only(r_abs(rise) < S(MOST_JUMP_RISE),
               k_acceptance(S(0.25) * step * step * (k_strain(batch, stage, state) - strain)));
  const mask accepted = u[2] < outcome.acceptance;
  for (int i = 0; i < n; i++)
    batch->x[AT(i)] = r_select(accepted, batch->x[AT(i)], batch->start[AT(i)]);
  for (int a = 0; a < dims; a++) outcome.s[a] = r_select(accepted, state->s[a], outcome.s[a]);
  outcome.energy = r_select(accepted, k_energy(state, stage->t, stage->blend), outcome.energy);
  return outcome;
}

#endif
