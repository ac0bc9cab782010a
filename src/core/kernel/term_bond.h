/* Bonds. */
#ifndef FESFM_KERNEL_TERM_BOND_H
#define FESFM_KERNEL_TERM_BOND_H

#include "kernel/term.h"

KERNEL real k_bond_polynomial(const float *c, const k_bond *bond, real *load) {
  const scalar r0 = c[0], k2 = c[1], k3 = c[2], k4 = c[3];
  const real q = bond->r2 * bond->inverse - r0;
  *load = q * bond->inverse * (2 * k2 + q * (3 * k3 + q * (4 * k4)));
  return q * q * (k2 + q * (k3 + q * k4));
}

KERNEL real k_bond_morse(const float *c, const k_bond *bond, real *load) {
  const scalar depth = c[0], alpha = c[1], r0 = c[2];
  const real decay = r_exp(alpha * (r0 - bond->r2 * bond->inverse)), rise = S(1) - decay;
  *load = 2 * depth * alpha * rise * decay * bond->inverse;
  return depth * rise * rise;
}

/* LAMMPS complains of a slack under 0.1, and the energy that it then gives is not that of its
 * force. NaN rules such a configuration out, as the complaint does. */
KERNEL real k_bond_fene(const float *c, const k_bond *bond, real *load) {
  const scalar k = c[0], r0 = c[1], epsilon = c[2], sigma2 = c[3] * c[3];
  const real inverse_r2 = bond->inverse * bond->inverse, slack = S(1) - bond->r2 / (r0 * r0);
  const mask repelled = bond->r2 < S(1.2599210498948732) * sigma2; /* 2^(1/3) */
  real virial;
  const real core = k_lennard_jones(4 * epsilon, sigma2, inverse_r2, &virial) + epsilon;
  *load = k * r_inverse(slack) + r_only(repelled, virial * inverse_r2);
  return S(-0.5) * k * r0 * r0 * r_log(r_select(slack < S(0.1), r_splat(-1), slack)) +
         r_only(repelled, core);
}

#endif
