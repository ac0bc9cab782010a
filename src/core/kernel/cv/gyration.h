/* The radius of gyration, weighted by mass; m = 1. */
#ifndef FESFM_KERNEL_CV_GYRATION_H
#define FESFM_KERNEL_CV_GYRATION_H

#include "kernel/cv_point.h"

OUTLINED k_cv_point k_cv_gyration(k_cv_input in) {
  const cv_component *c = in.component;
  const double *shares = in.cv->shares + c->first;
  const vec3 centre = k_cv_centre(in.x, in.atoms, shares, c->count);
  real squares = r_splat(TINY);
  for (int k = 0; k < c->count; k++) {
    const vec3 d = v_sub(v_load(in.x, in.atoms[k]), centre);
    squares += S(shares[k]) * v_dot(d, d);
  }
  const real inverse = r_rsqrt(squares);
  for (int k = 0; k < c->count; k++)
    v_store(in.gradient, k,
            v_scale(S(shares[k]) * inverse, v_sub(v_load(in.x, in.atoms[k]), centre)));
  k_cv_point point = k_cv_point_of(squares * inverse, squares * inverse);
  if (in.curved)
    point.laplacian =
        inverse * (S(in.cell->dimension) * S(c->site_mobility[0]) -
                   k_cv_overlap(in.cv, in.index, in.index, in.gradient - AT(3 * c->first)));

  return point;
}

#endif
