/* Angles and dihedrals with their gradients, for CVs and force fields alike. */
#ifndef FESFM_KERNEL_GEOMETRY_H
#define FESFM_KERNEL_GEOMETRY_H

#include "kernel/vec3.h"

/* The angle between a and b. `lengths` is |a||b|, and `across` and `along` are that times its sine
 * and cosine. */
typedef struct k_angle {
  real lengths, across, along, inverse_a2, inverse_b2;
  vec3 normal, by_a, by_b;
} k_angle;

KERNEL k_angle k_angle_of(vec3 a, vec3 b) {
  k_angle angle;
  const vec3 n = v_cross(a, b);
  const real n2 = v_dot(n, n), inverse_n = r_rsqrt(n2 + TINY);
  angle.across = n2 * inverse_n;
  angle.along = v_dot(a, b);
  const real a2 = v_dot(a, a), b2 = v_dot(b, b), inverse = r_rsqrt(a2 * b2 + TINY);
  angle.lengths = a2 * b2 * inverse;
  angle.inverse_a2 = b2 * inverse * inverse;
  angle.inverse_b2 = a2 * inverse * inverse;
  angle.normal = v_scale(inverse_n, n);
  const real scale = angle.across * inverse_n * inverse_n; /* 1 / |n|, but 0 on a straight line */
  angle.by_a = v_scale(scale, v_sub(v_scale(angle.along * angle.inverse_a2, a), b));
  angle.by_b = v_scale(scale, v_sub(v_scale(angle.along * angle.inverse_b2, b), a));
  return angle;
}

/* The dihedral of three consecutive bonds, with the IUPAC sign, and its gradient by each atom. */
typedef struct k_dihedral {
  real sine, cosine;
  vec3 axis, by[4];
} k_dihedral;

KERNEL k_dihedral k_dihedral_of(vec3 b1, vec3 b2, vec3 b3) {
  k_dihedral dihedral;
  const vec3 n1 = v_cross(b1, b2), n2 = v_cross(b2, b3);
  const real inverse_n1 = r_rsqrt(v_dot(n1, n1) + TINY), inverse_n2 = r_rsqrt(v_dot(n2, n2) + TINY);
  const real inverse_length = r_rsqrt(v_dot(b2, b2) + TINY);
  const real length = v_dot(b2, b2) * inverse_length;
  dihedral.axis = v_scale(inverse_length, b2);
  dihedral.cosine = v_dot(n1, n2) * inverse_n1 * inverse_n2;
  dihedral.sine = length * v_dot(b1, n2) * inverse_n1 * inverse_n2;
  dihedral.by[0] = v_scale(-length * inverse_n1 * inverse_n1, n1);
  dihedral.by[3] = v_scale(length * inverse_n2 * inverse_n2, n2);
  const vec3 lever = v_step(v_scale(v_dot(b1, dihedral.axis) * inverse_length, dihedral.by[0]),
                            -v_dot(b3, dihedral.axis) * inverse_length, dihedral.by[3]);
  dihedral.by[1] = v_negate(v_add(dihedral.by[0], lever));
  dihedral.by[2] = v_sub(lever, dihedral.by[3]);
  return dihedral;
}

#endif
