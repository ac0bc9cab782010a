/* The test potentials of Liu and Li, arXiv:2605.00337. They act on absolute coordinates. */
#ifndef FESFM_KERNEL_LANDSCAPE_H
#define FESFM_KERNEL_LANDSCAPE_H

#include "kernel/layout/force.h"
#include "kernel/vec3.h"

/* Each returns the energy and adds `sign` times its gradient. */

/* With z = a . r: a quartic in z, and a harmonic well in all directions across a. */
KERNEL real k_double_well(const landscape *field, const real *x, scalar sign, real *gradient) {
  const double *c = field->coefficients;
  const vec3 origin = v_splat(field->origin);
  const real unit = r_splat(S(field->unit));
  real z = r_splat(0), squares = r_splat(0);
  for (int i = 0; i < field->count; i++) {
    const vec3 r = v_step(origin, unit, v_load(x, field->atoms[i]));
    z += v_dot(r, v_splat(field->axis + 3 * i));
    squares += v_dot(r, r);
  }
  const scalar c1 = S(c[0]), c2 = S(c[1] - c[4] / 2), c3 = S(c[2]), c4 = S(c[3]),
               scale = S(sign * field->unit / field->energy);
  const real slope = scale * (c1 + z * (2 * c2 + z * (3 * c3 + z * (4 * c4)))),
             stiffness = r_splat(scale * S(c[4]));
  for (int i = 0; i < field->count; i++) {
    const vec3 r = v_step(origin, unit, v_load(x, field->atoms[i]));
    v_push(gradient, field->atoms[i], r_splat(1),
           v_step(v_scale(stiffness, r), slope, v_splat(field->axis + 3 * i)));
  }
  return (z * (c1 + z * (c2 + z * (c3 + z * c4))) + S(c[4] / 2) * squares) * S(1 / field->energy);
}

/* For each atom, the sum of A exp(a dx^2 + b dx dy + c dy^2). */
KERNEL real k_mueller_brown(const landscape *field, const real *x, scalar sign, real *gradient) {
  real energy = r_splat(0);
  for (int i = 0; i < field->count; i++) {
    const vec3 r =
        v_step(v_splat(field->origin), r_splat(S(field->unit)), v_load(x, field->atoms[i]));
    for (const double *c = field->coefficients; c < field->coefficients + 6 * field->rows; c += 6) {
      const real dx = r.x - S(c[4]), dy = r.y - S(c[5]);
      const vec3 slope =
          v_make(S(2 * c[1]) * dx + S(c[2]) * dy, S(c[2]) * dx + S(2 * c[3]) * dy, r_splat(0));
      const real term = S(c[0] / field->energy) * r_exp(S(0.5) * (slope.x * dx + slope.y * dy));
      v_push(gradient, field->atoms[i], S(sign * field->unit) * term, slope);
      energy += term;
    }
  }
  return energy;
}

OUTLINED real k_landscape(const landscape *field, const real *x, scalar sign, real *gradient) {
  return field->axis ? k_double_well(field, x, sign, gradient)
                     : k_mueller_brown(field, x, sign, gradient);
}

#endif
