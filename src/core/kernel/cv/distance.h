/* The distance of two atoms; m = r^(dimension - 1). */
#ifndef FESFM_KERNEL_CV_DISTANCE_H
#define FESFM_KERNEL_CV_DISTANCE_H

#include "kernel/cv_point.h"

KERNEL k_cv_point k_cv_distance(k_cv_input in) {
  const vec3 d = k_join(in.cell, in.x, in.atoms[0], in.atoms[1]);
  const real inverse = r_rsqrt(v_dot(d, d) + TINY);
  v_store(in.gradient, 0, v_scale(-inverse, d));
  v_store(in.gradient, 1, v_scale(inverse, d));
  const real r = v_dot(d, d) * inverse;
  k_cv_point point = k_cv_point_of(r, r);
  point.jacobian_slope = S(in.cell->dimension - 1) * inverse;
  point.laplacian = S(in.mobility[0] + in.mobility[1]) * point.jacobian_slope;

  return point;
}

#endif
