/* Angles and dihedrals with their gradients, for CVs and force fields alike. */
#ifndef FESFM_KERNEL_GEOMETRY_H
#define FESFM_KERNEL_GEOMETRY_H

#include "kernel/vec3.h"

/* The angle between a and b. `across` and `along` are |a||b| times its sine and cosine. */
typedef struct k_bend {
  real across, along, inverse_a2, inverse_b2;
  vec3 normal, by_a, by_b;
} k_bend;

KERNEL k_bend k_bend_of(vec3 a, vec3 b) {
  k_bend bend;
  const vec3 n = v_cross(a, b);
  const real n2 = v_dot(n, n), inverse_n = r_rsqrt(n2 + TINY);
  bend.across = n2 * inverse_n;
  bend.along = v_dot(a, b);
  bend.inverse_a2 = r_inverse(v_dot(a, a) + TINY);
  bend.inverse_b2 = r_inverse(v_dot(b, b) + TINY);
  bend.normal = v_scale(inverse_n, n);
  bend.by_a = v_scale(bend.inverse_a2, v_cross(a, bend.normal));
  bend.by_b = v_scale(bend.inverse_b2, v_cross(bend.normal, b));
  return bend;
}

/* The dihedral of three consecutive bonds, with the IUPAC sign, and its gradient by each atom. */
typedef struct k_twist {
  real sine, cosine;
  vec3 axis, by[4];
} k_twist;

KERNEL k_twist k_twist_of(vec3 b1, vec3 b2, vec3 b3) {
  k_twist twist;
  const vec3 n1 = v_cross(b1, b2), n2 = v_cross(b2, b3);
  const real inverse_n1 = r_rsqrt(v_dot(n1, n1) + TINY), inverse_n2 = r_rsqrt(v_dot(n2, n2) + TINY);
  const real inverse_length = r_rsqrt(v_dot(b2, b2) + TINY);
  const real length = v_dot(b2, b2) * inverse_length;
  twist.axis = v_scale(inverse_length, b2);
  twist.cosine = v_dot(n1, n2) * inverse_n1 * inverse_n2;
  twist.sine = length * v_dot(b1, n2) * inverse_n1 * inverse_n2;
  twist.by[0] = v_scale(-length * inverse_n1 * inverse_n1, n1);
  twist.by[3] = v_scale(length * inverse_n2 * inverse_n2, n2);
  const vec3 lever = v_step(v_scale(v_dot(b1, twist.axis) * inverse_length, twist.by[0]),
                            -v_dot(b3, twist.axis) * inverse_length, twist.by[3]);
  twist.by[1] = v_negate(v_add(twist.by[0], lever));
  twist.by[2] = v_sub(lever, twist.by[3]);
  return twist;
}

#endif
