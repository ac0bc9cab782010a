/* The rotation R that brings points p closest to points q, from M = sum p q^T (Kabsch). */
#ifndef FESFM_KERNEL_ALIGN_H
#define FESFM_KERNEL_ALIGN_H

#include "kernel/vec3.h"

/* From a quaternion of any length. */
KERNEL mat3 k_rotation(real w, vec3 v) {
  const real scale = S(2) * r_inverse(w * w + v_dot(v, v) + TINY), diagonal = scale * w * w - S(1);
  const vec3 u = v_scale(scale * w, v);
  return m_add_outer(
      m_make(v_make(diagonal, -u.z, u.y), v_make(u.z, diagonal, -u.x), v_make(-u.y, u.x, diagonal)),
      v_scale(scale, v), v);
}

/* sum p x q */
KERNEL vec3 k_align_torque(mat3 m) { return v_make(m.y.z - m.z.y, m.z.x - m.x.z, m.x.y - m.y.x); }

/* R turns about the unit vector `axis`. */
KERNEL mat3 k_align_axis(mat3 m, vec3 axis) {
  const real half =
      S(0.5) * r_atan2(v_dot(axis, k_align_torque(m)), m_trace(m) - v_dot(axis, m_apply(m, axis)));
  return k_rotation(r_cos(half), v_scale(r_sin(half), axis));
}

/* The q lie on the unit vector `line`, so any R that takes M line to it will do. */
KERNEL mat3 k_align_line(mat3 m, vec3 line) {
  const vec3 from = v_unit(m_apply(m, line));
  /* The shortest turn is singular for opposite vectors. There, first turn half way round. */
  const mask opposite = v_dot(from, line) < S(0);
  const vec3 other = v_select(r_abs(line.x) < S(0.5), v_make(r_splat(1), r_splat(0), r_splat(0)),
                              v_make(r_splat(0), r_splat(1), r_splat(0)));
  const mat3 first = k_rotation(r_select(opposite, r_splat(0), r_splat(1)),
                                v_select(opposite, v_cross(line, other), v_zero()));
  const vec3 turned = m_apply(first, from);
  return m_multiply(k_rotation(S(1) + v_dot(turned, line), v_cross(turned, line)), first);
}

KERNEL vec3 k_without(const real *row, int skipped) {
  return v_make(row[skipped > 0 ? 0 : 1], row[skipped > 1 ? 1 : 2], row[skipped > 2 ? 2 : 3]);
}

/* The cofactor (i, j) of a 4 x 4 matrix. */
KERNEL real k_cofactor(const real *a, int i, int j) {
  const real minor =
      m_determinant(m_make(k_without(a + (i > 0 ? 0 : 4), j), k_without(a + (i > 1 ? 4 : 8), j),
                           k_without(a + (i > 2 ? 8 : 12), j)));
  return (i + j) % 2 ? -minor : minor;
}

/* Any R. Its quaternion is the top eigenvector of Horn's matrix: Newton's method finds the
 * eigenvalue from above, and the adjugate gives the vector (Theobald, Acta Cryst. A61, 478). */
KERNEL mat3 k_align_full(mat3 given, int iterations) {
  const real scale =
      r_rsqrt(v_dot(given.x, given.x) + v_dot(given.y, given.y) + v_dot(given.z, given.z) + TINY);
  const mat3 m = m_make(v_scale(scale, given.x), v_scale(scale, given.y), v_scale(scale, given.z));
  const vec3 cx = v_cross(m.y, m.z), cy = v_cross(m.z, m.x), cz = v_cross(m.x, m.y);
  const real minors = v_dot(cx, cx) + v_dot(cy, cy) + v_dot(cz, cz), determinant = v_dot(m.x, cx);
  real top = r_sqrt(S(1) + S(2) * r_sqrt(S(3) * minors)); /* bounds the sum of singular values */
  for (int k = 0; k < iterations; k++) {
    const real q = top * top - S(1);
    top -= (q * q - S(8) * determinant * top - S(4) * minors) *
           r_inverse(S(4) * top * q - S(8) * determinant + TINY);
  }
  const vec3 t = k_align_torque(m);
  const real trace = m_trace(m), xy = m.x.y + m.y.x, xz = m.x.z + m.z.x, yz = m.y.z + m.z.y;
  const real a[16] = {trace - top,
                      t.x,
                      t.y,
                      t.z, //
                      t.x,
                      S(2) * m.x.x - trace - top,
                      xy,
                      xz, //
                      t.y,
                      xy,
                      S(2) * m.y.y - trace - top,
                      yz, //
                      t.z,
                      xz,
                      yz,
                      S(2) * m.z.z - trace - top};
  real adjugate[4][4];
  UNROLLED for (int i = 0; i < 4; i++) {
    UNROLLED for (int j = 0; j <= i; j++) adjugate[i][j] = adjugate[j][i] = k_cofactor(a, i, j);
  }
  real best = r_splat(-1), w = r_splat(1);
  vec3 v = v_zero();
  for (int i = 0; i < 4; i++) { /* each row is a multiple of the vector: take the largest */
    const mask larger = r_abs(adjugate[i][i]) > best;
    best = r_select(larger, r_abs(adjugate[i][i]), best);
    w = r_select(larger, adjugate[i][0], w);
    v = v_select(larger, k_without(adjugate[i], 0), v);
  }
  return k_rotation(w, v);
}

#endif
