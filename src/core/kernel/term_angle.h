/* Angles. */
#ifndef FESFM_KERNEL_TERM_ANGLE_H
#define FESFM_KERNEL_TERM_ANGLE_H

#include "kernel/geometry.h"
#include "kernel/term.h"

KERNEL k_bend k_term_bend(k_term t) {
  return k_bend_of(k_term_bond(t, 1, 0), k_term_bond(t, 1, 2));
}

KERNEL void k_term_open(k_term t, real torque, const k_bend *bend) {
  v_push(t.gradient, t.atoms[0], torque, bend->by_a);
  v_push(t.gradient, t.atoms[1], -torque, v_add(bend->by_a, bend->by_b));
  v_push(t.gradient, t.atoms[2], torque, bend->by_b);
}

KERNEL real k_angle_harmonic(k_term t) {
  const scalar k = t.c[0], theta0 = t.c[1];
  const k_bend bend = k_term_bend(t);
  const real q = r_atan2(bend.across, bend.along) - theta0;
  k_term_open(t, 2 * k * q, &bend);
  return k * q * q;
}

KERNEL real k_angle_cosine(k_term t) {
  const scalar k = t.c[0];
  const k_bend bend = k_term_bend(t);
  const real scale = k * r_sqrt(bend.inverse_a2 * bend.inverse_b2);
  k_term_open(t, -scale * bend.across, &bend);
  return k + scale * bend.along;
}

#endif
