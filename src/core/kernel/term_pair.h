/* Lennard-Jones and Coulomb pairs. */
#ifndef FESFM_KERNEL_TERM_PAIR_H
#define FESFM_KERNEL_TERM_PAIR_H

#include "kernel/term.h"

KERNEL real k_pair_cut(k_term t) {
  const scalar epsilon = t.c[0], sigma = t.c[1], charges = t.c[2];
  const scalar lj_cut = t.c[3], coulomb_cut = t.c[4], shift = t.c[5];
  const vec3 d = k_term_bond(t, 0, 1);
  const real r2 = v_dot(d, d), inverse = r_rsqrt(r2), inverse_r2 = inverse * inverse;
  const mask near = r2 < lj_cut * lj_cut;
  real virial;
  const real lj = k_lennard_jones(epsilon, sigma, inverse_r2, &virial) - shift;
  const real coulomb = r_only(r2 < coulomb_cut * coulomb_cut, charges * inverse);
  k_term_pull(t, (r_only(near, virial) - coulomb) * inverse_r2, d);
  return r_only(near, lj) + coulomb;
}

/* CHARMM's switch from 1 at `inner` to 0 at `outer`. Gives r d/dr of it as `virial`. */
KERNEL real k_switch(scalar inner, scalar outer, real r2, real *virial) {
  const scalar scale = 1 / (outer * outer - inner * inner);
  const real left = r_min(r_max((outer * outer - r2) * scale, r_splat(0)), r_splat(1));
  *virial = S(-12) * scale * r2 * left * (S(1) - left);
  return left * left * (S(3) - S(2) * left);
}

KERNEL real k_pair_switched(k_term t) {
  const scalar epsilon = t.c[0], sigma = t.c[1], charges = t.c[2];
  const vec3 d = k_term_bond(t, 0, 1);
  const real r2 = v_dot(d, d), inverse = r_rsqrt(r2), inverse_r2 = inverse * inverse;
  real virial, lj_fall, unused;
  const real lj = k_lennard_jones(epsilon, sigma, inverse_r2, &virial), coulomb = charges * inverse;
  const real lj_on = k_switch(t.c[3], t.c[4], r2, &lj_fall);
  const real coulomb_on = k_switch(t.c[5], t.c[6], r2, &unused);
  /* As in LAMMPS, the Coulomb force is switched itself: it lacks the slope of the switch. */
  k_term_pull(t, (virial * lj_on + lj * lj_fall - coulomb * coulomb_on) * inverse_r2, d);
  return lj * lj_on + coulomb * coulomb_on;
}

#endif
