/* Weighted draws from a prior with a potential of its own. */
#ifndef FESFM_KERNEL_DRAW_H
#define FESFM_KERNEL_DRAW_H

#include "kernel/potential.h"
#include "kernel/prior_draw.h"

/* In a periodic box U0 takes the nearest image, so a draw beyond it gets no weight. */
KERNEL real k_gaussian_weight(const k_batch *batch) {
  real jumps = r_splat(0);
  for (int i = 0; i < batch->plan->atoms; i++) {
    const vec3 step =
        v_sub(v_load(batch->x, i), v_splat_double(batch->plan->prior.parameters.centre + 3 * i));
    const vec3 jump = v_sub(k_wrap(&batch->cell, step), step);
    jumps += v_dot(jump, jump);
  }
  return r_only(jumps > S(0), r_splat(-INFINITY));
}

/* Turning a Gaussian draw spreads it over its orbit, so its density is exp(-U0) / volume, and the
 * weight makes up for that. A draw that aligns better in another way has a U0 other than its `own`:
 * it counts a configuration twice, and gets no weight. */
KERNEL real k_hessian_weight(const k_batch *batch, real own) {
  const prior_layout *prior = &batch->plan->prior;
  real volume, along = r_splat(0); /* a line that is turned inside out aligns the other way round */
  const real energy = k_prior(batch, &volume);
  for (int i = 0; i < prior->count; i++)
    along += v_dot(v_sub(v_load(batch->x, prior->atoms[i]), v_splat(prior->pivot)),
                   v_splat(prior->centre + 3 * i));
  if (prior->align == ALIGN_NONE) along = r_splat(1);
  const mask valid =
      (r_abs(energy - own) < S(0.02) * (S(1) + own)) & (volume > S(0)) & (along > S(0));
  return r_select(valid, r_log(volume / S(prior->volume)), r_splat(-INFINITY));
}

/* Fills SIMD batch->x, and returns the log weight. */
KERNEL real k_draw(const k_batch *batch, move_key key) {
  const move_plan *plan = batch->plan;
  const prior_parameters *parameters = &plan->prior.parameters;
  key.move = KEY_DRAW;
  const real own =
      k_draw_vibration(parameters, plan->atoms, plan->mobile, key, batch->spare, batch->x);
  const real log_weight =
      plan->prior.form == PRIOR_GAUSSIAN ? k_gaussian_weight(batch) : k_hessian_weight(batch, own);
  k_draw_orientation(parameters, plan->atoms, plan->mobile, key, batch->x);
  return log_weight;
}

#endif
