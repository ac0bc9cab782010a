/* The length of what a distance has across an axis; m = s^(dimension - 2). */
#ifndef FESFM_KERNEL_CV_ACROSS_H
#define FESFM_KERNEL_CV_ACROSS_H

#include "kernel/projection.h"

KERNEL k_cv_point k_cv_across(k_cv_input in) {
  const k_axis axis = k_axis_of(in);
  const vec3 d = k_join(in.cell, in.x, in.atoms[0], in.atoms[1]);
  const real along = v_dot(d, axis.unit);
  const vec3 rest = v_step(d, -along, axis.unit);
  const real inverse = r_rsqrt(v_dot(rest, rest) + TINY), s = v_dot(rest, rest) * inverse;
  k_store_projection(in, v_scale(inverse, rest),
                     v_scale(-along * axis.inverse_length * inverse, rest));
  k_cv_point point = k_cv_point_of(s, s);
  point.jacobian_slope = S(in.cell->dimension - 2) * inverse;
  point.laplacian = S(in.mobility[0] + in.mobility[1]) * point.jacobian_slope;
  return point;
}

#endif
