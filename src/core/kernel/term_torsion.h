/* Dihedrals and impropers. */
#ifndef FESFM_KERNEL_TERM_TORSION_H
#define FESFM_KERNEL_TERM_TORSION_H

#include "kernel/term.h"

/* The coefficients are the highest order, a_0, and a_n and b_n for each order. */
KERNEL real k_torsion_series(const float *c, const k_dihedral *dihedral, real *load) {
  real energy = r_splat(c[1]), torque = r_splat(0), cosine = dihedral->cosine,
       sine = dihedral->sine;
  for (int n = 1; n <= (int)c[0]; n++) {
    const scalar a = c[2 * n], b = c[2 * n + 1];
    energy += a * cosine + b * sine;
    torque += S(n) * (b * cosine - a * sine);
    const real next = cosine * dihedral->cosine - sine * dihedral->sine;
    sine = sine * dihedral->cosine + cosine * dihedral->sine;
    cosine = next;
  }
  *load = torque;
  return energy;
}

KERNEL real k_torsion_harmonic(const float *c, const k_dihedral *dihedral, real *load) {
  const scalar k = c[0], chi0 = c[1];
  const real q = r_atan2(r_abs(dihedral->sine), dihedral->cosine) - chi0;
  *load = 2 * k * q * r_sign(dihedral->sine);
  return k * q * q;
}

#endif
