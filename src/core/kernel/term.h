/* What the bodies of force field terms share. A term has a shape: a bond, an angle or a dihedral.
 * Its body takes the coefficients and the shape, returns the energy, and gives the `load` with
 * which the shape's gradient is pushed. forcefield/forms.c lists the coefficients. */
#ifndef FESFM_KERNEL_TERM_H
#define FESFM_KERNEL_TERM_H

#include "kernel/cell.h"
#include "kernel/geometry.h"
#include "kernel/layout/force.h"

/* Two atoms. The load is (dE/dr) / r. */
typedef struct k_bond {
  vec3 d;
  real r2, inverse;
} k_bond;

KERNEL k_bond k_bond_at(const k_cell *cell, const real *x, const int *atoms) {
  k_bond bond;
  bond.d = k_separation(cell, x, atoms[0], atoms[1]);
  bond.r2 = TINY + bond.d.x * bond.d.x + bond.d.y * bond.d.y + bond.d.z * bond.d.z;
  bond.inverse = r_rsqrt(bond.r2);
  return bond;
}

KERNEL vec3 k_bond_push(const k_bond *bond, real load, const int *atoms, real *gradient,
                        vec3 first) {
  v_push(gradient, atoms[1], load, bond->d);
  first = v_step(first, load, bond->d);
  if (atoms[2] == atoms[0]) return first;
  v_push(gradient, atoms[0], r_splat(-1), first);
  return v_zero();
}

/* Three or four atoms. The load is the derivative by the angle. */
KERNEL k_angle k_angle_at(const k_cell *cell, const real *x, const int *atoms) {
  return k_angle_of(k_separation(cell, x, atoms[1], atoms[0]),
                    k_separation(cell, x, atoms[1], atoms[2]));
}

KERNEL vec3 k_angle_push(const k_angle *angle, real load, const int *atoms, real *gradient,
                         vec3 first) {
  v_push(gradient, atoms[0], load, angle->by_a);
  v_push(gradient, atoms[1], -load, v_add(angle->by_a, angle->by_b));
  v_push(gradient, atoms[2], load, angle->by_b);
  return first;
}

KERNEL k_dihedral k_dihedral_at(const k_cell *cell, const real *x, const int *atoms) {
  return k_dihedral_of(k_separation(cell, x, atoms[0], atoms[1]),
                       k_separation(cell, x, atoms[1], atoms[2]),
                       k_separation(cell, x, atoms[2], atoms[3]));
}

KERNEL vec3 k_dihedral_push(const k_dihedral *dihedral, real load, const int *atoms, real *gradient,
                            vec3 first) {
  UNROLLED for (int i = 0; i < 4; i++) v_push(gradient, atoms[i], load, dihedral->by[i]);
  return first;
}

/* E = depth q (q - 1) with q = (sigma2 / r^2)^3. Gives r dE/dr as `virial`. */
KERNEL real k_lennard_jones(scalar depth, scalar sigma2, real inverse_r2, real *virial) {
  const real ratio = sigma2 * inverse_r2, q = ratio * ratio * ratio, scaled = depth * q;
  *virial = scaled * (S(6) - S(12) * q);
  return scaled * q - scaled;
}

#endif
