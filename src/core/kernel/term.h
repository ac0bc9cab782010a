/* What the bodies of force field terms share. A term has a shape: a span, a bend or a twist. Its
 * body takes the coefficients and the shape, returns the energy, and gives the `load` with which
 * the shape's gradient is pushed. engine/forms.c lists the coefficients. */
#ifndef FESFM_KERNEL_TERM_H
#define FESFM_KERNEL_TERM_H

#include "kernel/cell.h"
#include "kernel/geometry.h"

/* Two atoms. The load is (dE/dr) / r. */
typedef struct k_span {
  vec3 d;
  real r2, inverse;
} k_span;

KERNEL k_span k_span_at(const k_cell *cell, const real *x, const int *atoms) {
  k_span span;
  span.d = k_bond(cell, x, atoms[0], atoms[1]);
  span.r2 = TINY + span.d.x * span.d.x + span.d.y * span.d.y + span.d.z * span.d.z;
  span.inverse = r_rsqrt(span.r2);
  return span;
}

KERNEL vec3 k_span_push(const k_span *span, real load, const int *atoms, real *gradient,
                        vec3 first) {
  v_push(gradient, atoms[1], load, span->d);
  first = v_step(first, load, span->d);
  if (atoms[2] == atoms[0]) return first;
  v_push(gradient, atoms[0], r_splat(-1), first);
  return v_zero();
}

/* Three or four atoms. The load is the derivative by the angle. */
KERNEL k_bend k_bend_at(const k_cell *cell, const real *x, const int *atoms) {
  return k_bend_of(k_bond(cell, x, atoms[1], atoms[0]), k_bond(cell, x, atoms[1], atoms[2]));
}

KERNEL vec3 k_bend_push(const k_bend *bend, real load, const int *atoms, real *gradient,
                        vec3 first) {
  v_push(gradient, atoms[0], load, bend->by_a);
  v_push(gradient, atoms[1], -load, v_add(bend->by_a, bend->by_b));
  v_push(gradient, atoms[2], load, bend->by_b);
  return first;
}

KERNEL k_twist k_twist_at(const k_cell *cell, const real *x, const int *atoms) {
  return k_twist_of(k_bond(cell, x, atoms[0], atoms[1]), k_bond(cell, x, atoms[1], atoms[2]),
                    k_bond(cell, x, atoms[2], atoms[3]));
}

KERNEL vec3 k_twist_push(const k_twist *twist, real load, const int *atoms, real *gradient,
                         vec3 first) {
  UNROLLED for (int i = 0; i < 4; i++) v_push(gradient, atoms[i], load, twist->by[i]);
  return first;
}

/* E = depth q (q - 1) with q = (sigma2 / r^2)^3. Gives r dE/dr as `virial`. */
KERNEL real k_lennard_jones(scalar depth, scalar sigma2, real inverse_r2, real *virial) {
  const real ratio = sigma2 * inverse_r2, q = ratio * ratio * ratio, scaled = depth * q;
  *virial = scaled * (S(6) - S(12) * q);
  return scaled * q - scaled;
}

#endif
