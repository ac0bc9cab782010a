/* Forces from outside. */
#ifndef FESFM_KERNEL_TERM_FIELD_H
#define FESFM_KERNEL_TERM_FIELD_H

#include "kernel/term.h"

KERNEL real k_coordinate_quadratic(const float *c, const k_coordinate *x, real *load) {
  const scalar slope = c[0], origin = c[1], k = c[2];
  const real q = *x - origin;
  *load = slope + 2 * k * q;
  return q * (slope + k * q);
}

/* Returns the energy and adds its gradient. */
KERNEL real k_group_spring(const group_spring *spring, const real *x, real *gradient) {
  vec3 d = v_splat(spring->offset);
  for (int i = 0; i < spring->count; i++)
    d = v_step(d, r_splat(spring->weights[i]), v_load(x, spring->atoms[i]));
  d = v_make(d.x * spring->acts[0], d.y * spring->acts[1], d.z * spring->acts[2]);
  const real r2 = v_dot(d, d) + TINY, inverse = r_rsqrt(r2), q = r2 * inverse - spring->length;
  for (int i = 0; i < spring->count; i++)
    v_push(gradient, spring->atoms[i], 2 * spring->k * spring->weights[i] * q * inverse, d);
  return spring->k * q * q;
}

#endif
