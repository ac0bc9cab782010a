/* What the bodies of force field terms share. A term has a shape: a bond, an angle, and so on.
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

KERNEL vec3 k_bond_push(const k_bond *bond, const real *load, const int *atoms, real *gradient,
                        vec3 first) {
  v_push(gradient, atoms[1], *load, bond->d);
  first = v_step(first, *load, bond->d);
  if (atoms[2] == atoms[0]) return first;
  v_push(gradient, atoms[0], r_splat(-1), first);
  return v_zero();
}

/* Three or four atoms. The load is the derivative by the angle. */
KERNEL k_angle k_angle_at(const k_cell *cell, const real *x, const int *atoms) {
  return k_angle_of(k_separation(cell, x, atoms[1], atoms[0]),
                    k_separation(cell, x, atoms[1], atoms[2]));
}

KERNEL vec3 k_angle_push(const k_angle *angle, const real *load, const int *atoms, real *gradient,
                         vec3 first) {
  v_push(gradient, atoms[0], *load, angle->by_a);
  v_push(gradient, atoms[1], -*load, v_add(angle->by_a, angle->by_b));
  v_push(gradient, atoms[2], *load, angle->by_b);
  return first;
}

/* pi / 2 less the angle, by the tangent of half that, which needs no cases. */
KERNEL real k_complement(const k_angle *angle) {
  return S(2) * r_small_atan(angle->along / (angle->lengths + angle->across + TINY));
}

KERNEL k_dihedral k_dihedral_at(const k_cell *cell, const real *x, const int *atoms) {
  return k_dihedral_of(k_separation(cell, x, atoms[0], atoms[1]),
                       k_separation(cell, x, atoms[1], atoms[2]),
                       k_separation(cell, x, atoms[2], atoms[3]));
}

KERNEL vec3 k_dihedral_push(const k_dihedral *dihedral, const real *load, const int *atoms,
                            real *gradient, vec3 first) {
  UNROLLED for (int i = 0; i < 4; i++) v_push(gradient, atoms[i], *load, dihedral->by[i]);
  return first;
}

/* Five atoms in a row, with a load for each of their two dihedrals. */
typedef struct k_dihedrals {
  k_dihedral of[2];
} k_dihedrals;

KERNEL k_dihedrals k_dihedrals_at(const k_cell *cell, const real *x, const int *atoms) {
  const k_dihedrals both = {{k_dihedral_at(cell, x, atoms), k_dihedral_at(cell, x, atoms + 1)}};
  return both;
}

KERNEL vec3 k_dihedrals_push(const k_dihedrals *both, const real *load, const int *atoms,
                             real *gradient, vec3 first) {
  for (int a = 0; a < 2; a++) k_dihedral_push(&both->of[a], load + a, atoms + a, gradient, first);
  return first;
}

/* One coordinate, whose index stands in the place of an atom's. */
typedef real k_coordinate;

KERNEL k_coordinate k_coordinate_at(const k_cell *cell, const real *x, const int *index) {
  (void)cell;
  return x[AT(*index)];
}

KERNEL vec3 k_coordinate_push(const k_coordinate *x, const real *load, const int *index,
                              real *gradient, vec3 first) {
  (void)x;
  gradient[AT(*index)] += *load;
  return first;
}

/* E = depth q (q - 1) with q = (sigma2 / r^2)^3. Gives r dE/dr as `virial`. */
KERNEL real k_lennard_jones(scalar depth, scalar sigma2, real inverse_r2, real *virial) {
  const real ratio = sigma2 * inverse_r2, q = ratio * ratio * ratio, scaled = depth * q;
  *virial = scaled * (S(6) - S(12) * q);
  return scaled * q - scaled;
}

#endif
