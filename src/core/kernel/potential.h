/* The biased potential of a stage. */
#ifndef FESFM_KERNEL_POTENTIAL_H
#define FESFM_KERNEL_POTENTIAL_H

#include "kernel/field.h"
#include "kernel/force.h"
#include "kernel/layout/move.h"
#include "kernel/mean_force.h"
#include "kernel/prior_gaussian.h"
#include "kernel/prior_hessian.h"
#include "kernel/rigid.h"

/* The arrays of a SIMD batch of walkers. All start as zeros. */
typedef struct k_batch {
  const move_plan *plan;
  k_cell cell;
  real *x, *start, *momentum, *spare, *target_gradient, *prior_gradient; /* a vector an atom */
  real *stiff_gradient; /* for inner steps, which go with a prior that leaves its array free */
  real *cv_gradient, *spare_cv_gradient; /* a vector an entry of the CV map */
  real *force_work;
} k_batch;

KERNEL int k_batch_size(const move_plan *plan) {
  return 18 * plan->atoms + 2 * plan->cv.room + k_force_workspace(&plan->force);
}

KERNEL k_batch k_batch_at(const move_plan *plan, real *memory) {
  const int n = 3 * plan->atoms, e = plan->cv.room;
  const k_batch batch = {plan,
                         k_cell_of(&plan->box),
                         memory,
                         memory + AT(n),
                         memory + AT(2 * n),
                         memory + AT(3 * n),
                         memory + AT(4 * n),
                         memory + AT(5 * n),
                         memory + AT(5 * n),
                         memory + AT(6 * n),
                         memory + AT(6 * n + e),
                         memory + AT(6 * n + 2 * e)};
  return batch;
}

/* What k_evaluate gives besides the gradients. */
enum {
  WITH_ENERGY = 1,
  WITH_BOTH = 2, /* potentials, though one is absent at each end of the path */
  WITH_CURVATURE = 4 /* for the mean force */
};

/* U1. Fills target_gradient. */
KERNEL real k_target(const k_batch *batch, int with) {
  const move_plan *plan = batch->plan;
#ifdef BACKEND_IS_DOUBLE
  if (plan->target)
    return (with & WITH_ENERGY ? plan->target : plan->push)(plan->context, batch->x,
                                                            batch->target_gradient);
#endif

  const real stiff =
      k_stiff_force(&plan->force, &batch->cell, plan->atoms, batch->x, batch->target_gradient);
  if (plan->inner_steps > 1) v_copy(batch->stiff_gradient, batch->target_gradient, plan->atoms);
  return stiff + k_soft_force(&plan->force, &batch->cell, batch->x, with & WITH_ENERGY,
                              batch->target_gradient, batch->force_work);
}

/* U0 of a prior with a potential of its own. Fills prior_gradient on the mobile atoms. */
KERNEL real k_prior(const k_batch *batch, real *volume) {
  const prior_layout *prior = &batch->plan->prior;
  *volume = r_splat(1);
  if (prior->form == PRIOR_GAUSSIAN)
    return k_prior_gaussian(prior, &batch->cell, batch->x, batch->prior_gradient);
  return k_prior_hessian(prior, batch->plan->pinned, &batch->cell, batch->x, batch->prior_gradient,
                         batch->spare, volume);
}

typedef struct k_state {
  real prior, target, fixman, bias[2];
  real s[FESFM_MAX_COMPONENTS], bias_slope[2][FESFM_MAX_COMPONENTS];
  k_cv_point points[FESFM_MAX_COMPONENTS];
} k_state;

KERNEL void k_evaluate(const k_batch *batch, const move_stage *stage, int with, k_state *state) {
  const move_plan *plan = batch->plan;
  const int scaled = plan->prior.form == PRIOR_SCALED_TARGET;
  const int both = with & WITH_BOTH, curved = with & WITH_CURVATURE;
  real volume;
  state->fixman = plan->clusters.count && (with & WITH_ENERGY)
                      ? k_fixman_term(plan->clusters, &batch->cell, batch->x)
                      : r_splat(0);
  state->target = scaled || both || stage->t > 0 ? k_target(batch, with) : r_splat(0);
  state->prior = scaled                 ? S(plan->prior.factor) * state->target
                 : both || stage->t < 1 ? k_prior(batch, &volume)
                                        : r_splat(0);
  k_cv_points(&plan->cv, &batch->cell, batch->x, curved, batch->cv_gradient, state->points);
  for (int a = 0; a < plan->cv.dims; a++) {
    state->s[a] = state->points[a].s;
    state->bias_slope[0][a] = state->bias_slope[1][a] = r_splat(0);
  }
  for (int b = 0; b < 2; b++)
    state->bias[b] = stage->bias[b] ? k_bias(stage->bias[b], MARGINALS(plan->cv.dims),
                                             &stage->shares, state->s, state->bias_slope[b])
                                    : r_splat(0);
}

/* An absent potential may be infinite here, so it is skipped and not multiplied by 0. */
KERNEL real k_energy(const k_state *state, double t, double blend) {
  real energy = state->fixman + S(1 - blend) * state->bias[0] + S(blend) * state->bias[1];
  if (t < 1) energy += S(1 - t) * state->prior;
  if (t > 0) energy += S(t) * state->target;
  return energy;
}

/* The gradient of (1 - t) U0 + t U1. */
KERNEL k_slope k_path_slope(const k_batch *batch, double t) {
  const int scaled = batch->plan->prior.form == PRIOR_SCALED_TARGET;
  const k_slope slope = {scaled || t == 1 ? batch->target_gradient : batch->prior_gradient,
                         scaled || t > 0 ? batch->target_gradient : batch->prior_gradient,
                         S((1 - t) * (scaled ? batch->plan->prior.factor : 1)), S(t)};
  return slope;
}

#endif
