/* U0 = |x - mean|^2 / (2 sigma^2), by the nearest image. */
#ifndef FESFM_KERNEL_PRIOR_GAUSSIAN_H
#define FESFM_KERNEL_PRIOR_GAUSSIAN_H

#include "kernel/cell.h"
#include "kernel/layout/prior.h"

KERNEL real k_prior_gaussian(const prior_layout *prior, const k_cell *cell, const real *x,
                             real *gradient) {
  real sum = r_splat(0);
  for (int i = 0; i < prior->count; i++) {
    const vec3 d = k_wrap(cell, v_sub(v_load(x, prior->atoms[i]), v_splat(prior->centre + 3 * i)));
    sum += v_dot(d, d);
    v_store(gradient, prior->atoms[i], v_scale(r_splat(prior->factor), d));
  }
  return S(0.5) * S(prior->factor) * sum;
}

#endif
