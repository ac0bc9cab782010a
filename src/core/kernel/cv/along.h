/* The signed part of a distance along an axis; m = 1. */
#ifndef FESFM_KERNEL_CV_ALONG_H
#define FESFM_KERNEL_CV_ALONG_H

#include "kernel/projection.h"

KERNEL k_cv_point k_cv_along(k_cv_input in) {
  const int is_fixed = in.component->sites == 2;
  const k_axis axis = k_axis_of(in);
  const vec3 unit = in.component->reversed ? v_negate(axis.unit) : axis.unit,
             d = is_fixed ? k_separation(in.cell, in.x, in.atoms[0], in.atoms[1])
                          : k_join(in.cell, in.x, in.atoms[0], in.atoms[1]);
  const real s = v_dot(d, unit);
  k_store_projection(in, unit, v_scale(axis.inverse_length, v_step(d, -s, unit)));
  return k_cv_point_of(s, is_fixed ? r_splat(INFINITY) : r_inverse(axis.inverse_length));
}

#endif
