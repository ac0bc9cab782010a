/* Bonds. */
#ifndef FESFM_KERNEL_TERM_BOND_H
#define FESFM_KERNEL_TERM_BOND_H

#include "kernel/term.h"

KERNEL real k_bond_polynomial(k_term t) {
  const scalar r0 = t.c[0], k2 = t.c[1], k3 = t.c[2], k4 = t.c[3];
  const vec3 d = k_term_bond(t, 0, 1);
  const real inverse = r_rsqrt(v_dot(d, d) + TINY), q = v_dot(d, d) * inverse - r0;
  k_term_pull(t, q * (2 * k2 + q * (3 * k3 + q * (4 * k4))) * inverse, d);
  return q * q * (k2 + q * (k3 + q * k4));
}

KERNEL real k_bond_morse(k_term t) {
  const scalar depth = t.c[0], alpha = t.c[1], r0 = t.c[2];
  const vec3 d = k_term_bond(t, 0, 1);
  const real inverse = r_rsqrt(v_dot(d, d) + TINY);
  const real decay = r_exp(alpha * (r0 - v_dot(d, d) * inverse)), rise = S(1) - decay;
  k_term_pull(t, 2 * depth * alpha * rise * decay * inverse, d);
  return depth * rise * rise;
}

/* Past r0 the energy is NaN, which rules the configuration out. */
KERNEL real k_bond_fene(k_term t) {
  const scalar k = t.c[0], r0 = t.c[1], epsilon = t.c[2], sigma = t.c[3];
  const vec3 d = k_term_bond(t, 0, 1);
  const real r2 = v_dot(d, d), inverse_r2 = r_inverse(r2 + TINY), slack = S(1) - r2 / (r0 * r0);
  const mask repelled = r2 < S(1.2599210498948732) * sigma * sigma; /* 2^(1/3) */
  real virial;
  const real core = k_lennard_jones(epsilon, sigma, inverse_r2, &virial) + epsilon;
  k_term_pull(t, k * r_inverse(slack) + r_only(repelled, virial * inverse_r2), d);
  return S(-0.5) * k * r0 * r0 * r_log(slack) + r_only(repelled, core);
}

#endif
