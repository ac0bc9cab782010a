/* Lennard-Jones and Coulomb pairs. The depth is 4 epsilon, and lengths are squared. */
#ifndef FESFM_KERNEL_TERM_PAIR_H
#define FESFM_KERNEL_TERM_PAIR_H

#include "kernel/term.h"

KERNEL real k_pair_cut(const float *c, const k_bond *bond, real *load) {
  const scalar depth = c[0], sigma2 = c[1], charges = c[2];
  const scalar lj_cut2 = c[3], coulomb_cut2 = c[4], shift = c[5];
  const real inverse_r2 = bond->inverse * bond->inverse;
  const mask near = bond->r2 < lj_cut2;
  real virial;
  const real lj = k_lennard_jones(depth, sigma2, inverse_r2, &virial) - shift;
  const real coulomb = r_only(bond->r2 < coulomb_cut2, charges * bond->inverse);
  *load = (r_only(near, virial) - coulomb) * inverse_r2;
  return r_only(near, lj) + coulomb;
}

KERNEL real k_pair_linear(const float *c, const k_bond *bond, real *load) {
  *load = c[0] * bond->inverse;
  return *load * bond->r2;
}

/* CHARMM's switch from 1 at `inner2` to 0 at `outer2`. Gives r d/dr of it as `virial`. */
KERNEL real k_switch(scalar inner2, scalar outer2, real r2, real *virial) {
  const scalar scale = 1 / (outer2 - inner2);
  const real left = r_min(r_max((outer2 - r2) * scale, r_splat(0)), r_splat(1));
  *virial = S(-12) * scale * r2 * left * (S(1) - left);
  return left * left * (S(3) - S(2) * left);
}

KERNEL real k_pair_switched(const float *c, const k_bond *bond, real *load) {
  const scalar depth = c[0], sigma2 = c[1], charges = c[2];
  const real inverse_r2 = bond->inverse * bond->inverse, coulomb = charges * bond->inverse;
  real virial, lj_fall, unused;
  const real lj = k_lennard_jones(depth, sigma2, inverse_r2, &virial);
  const real lj_on = k_switch(c[3], c[4], bond->r2, &lj_fall);
  const real coulomb_on = k_switch(c[5], c[6], bond->r2, &unused);
  /* As in LAMMPS, the Coulomb force is switched itself: it lacks the slope of the switch. */
  *load = (virial * lj_on + lj * lj_fall - coulomb * coulomb_on) * inverse_r2;
  return lj * lj_on + coulomb * coulomb_on;
}

#endif
