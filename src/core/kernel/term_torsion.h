/* Dihedrals and impropers. */
#ifndef FESFM_KERNEL_TERM_TORSION_H
#define FESFM_KERNEL_TERM_TORSION_H

#include "kernel/geometry.h"
#include "kernel/term.h"

KERNEL k_twist k_term_twist(k_term t) {
  return k_twist_of(k_term_bond(t, 0, 1), k_term_bond(t, 1, 2), k_term_bond(t, 2, 3));
}

KERNEL void k_term_turn(k_term t, real torque, const k_twist *twist) {
  for (int i = 0; i < 4; i++) v_push(t.gradient, t.atoms[i], torque, twist->by[i]);
}

/* The coefficients are the highest order, a_0, and a_n and b_n for each order. */
KERNEL real k_torsion_series(k_term t) {
  const k_twist twist = k_term_twist(t);
  real energy = r_splat(t.c[1]), torque = r_splat(0), cosine = twist.cosine, sine = twist.sine;
  for (int n = 1; n <= (int)t.c[0]; n++) {
    const scalar a = t.c[2 * n], b = t.c[2 * n + 1];
    energy += a * cosine + b * sine;
    torque += S(n) * (b * cosine - a * sine);
    const real next = cosine * twist.cosine - sine * twist.sine;
    sine = sine * twist.cosine + cosine * twist.sine;
    cosine = next;
  }
  k_term_turn(t, torque, &twist);
  return energy;
}

KERNEL real k_torsion_harmonic(k_term t) {
  const scalar k = t.c[0], chi0 = t.c[1];
  const k_twist twist = k_term_twist(t);
  const real q = r_atan2(r_abs(twist.sine), twist.cosine) - chi0;
  k_term_turn(t, 2 * k * q * r_sign(twist.sine), &twist);
  return k * q * q;
}

#endif
