/* The axis of a projected distance: x, y or z, or the direction from the third site to the fourth.
 */
#ifndef FESFM_KERNEL_PROJECTION_H
#define FESFM_KERNEL_PROJECTION_H

#include "kernel/cv_point.h"

typedef struct k_axis {
  vec3 unit;
  real inverse_length;
} k_axis;

KERNEL k_axis k_axis_of(k_cv_input in) {
  const int a = in.component->variant;
  const vec3 d = in.component->sites > 2
                     ? k_join(in.cell, in.x, in.atoms[2], in.atoms[3])
                     : v_make(r_splat(S(a == 0)), r_splat(S(a == 1)), r_splat(S(a == 2)));
  const real inverse = in.component->sites > 2 ? r_rsqrt(v_dot(d, d) + TINY) : r_splat(1);
  const k_axis axis = {v_scale(inverse, d), inverse};
  return axis;
}

/* Stores the gradient, from the derivatives by the distance and by the vector of the axis. */
KERNEL void k_store_projection(k_cv_input in, vec3 by_distance, vec3 by_axis) {
  for (int k = 0; k < in.component->sites; k++)
    v_store(in.gradient, k, v_scale(r_splat(k % 2 ? 1 : -1), k < 2 ? by_distance : by_axis));
}

#endif
