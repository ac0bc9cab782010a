/* Kernel bodies are written over these names, which a back end defines before it includes them:
 *
 *   real, scalar   one number for each walker of a SIMD batch; one number for all of them
 *   LANES, LANE    the walkers of a SIMD batch; the number of one of them in a real
 *   mask           the result of comparing reals
 *   KERNEL         the qualifiers of a body
 *   OUTLINED       those of a large one, into which all that it calls is inlined
 *   UNROLLED       a pragma that unrolls the loop after it
 *   STRIDE         the distance between a walker's consecutive reals in an array
 *   RUN            the number of terms of a force field that are worked on together
 *   ADD            adds to a double that other walkers add to
 *   PICK           the array of scalars in a twin_array
 *   TINY, NUDGE    a guard against division by zero; a relative step for finite differences
 *   r_splat r_select r_any r_sqrt r_rsqrt r_inverse r_floor r_round r_exp r_log r_sin r_cos r_atan2
 *   r_small_atan
 *   r_gather r_abs
 *   r_offset       a whole number in the form that r_gather4 reads
 *   r_gather4      the row of four floats that has such a number, in each lane
 *   r_min r_max    which give the second where either is NaN
 *
 * A body is valid C11 and C++, does not branch on a real, and allocates nothing.
 * This file adds vectors and arrays of them. */
#ifndef FESFM_KERNEL_VEC3_H
#define FESFM_KERNEL_VEC3_H

#include <math.h>
#include <stddef.h>

#define S(number) ((scalar)(number))
#define AT(index) ((index)*STRIDE)

KERNEL real r_sign(real a) { return r_select(a < S(0), r_splat(-1), r_splat(1)); }
KERNEL real r_only(mask where, real a) { return r_select(where, a, r_splat(0)); }

typedef struct vec3 {
  real x, y, z;
} vec3;

KERNEL vec3 v_make(real x, real y, real z) {
  const vec3 v = {x, y, z};
  return v;
}
KERNEL vec3 v_zero(void) { return v_make(r_splat(0), r_splat(0), r_splat(0)); }
KERNEL vec3 v_splat(const float *v) { return v_make(r_splat(v[0]), r_splat(v[1]), r_splat(v[2])); }
KERNEL vec3 v_splat_double(const double *v) {
  return v_make(r_splat(S(v[0])), r_splat(S(v[1])), r_splat(S(v[2])));
}
KERNEL vec3 v_add(vec3 a, vec3 b) { return v_make(a.x + b.x, a.y + b.y, a.z + b.z); }
KERNEL vec3 v_sub(vec3 a, vec3 b) { return v_make(a.x - b.x, a.y - b.y, a.z - b.z); }
KERNEL vec3 v_scale(real s, vec3 a) { return v_make(s * a.x, s * a.y, s * a.z); }
KERNEL vec3 v_negate(vec3 a) { return v_make(-a.x, -a.y, -a.z); }
/* a + s b */
KERNEL vec3 v_step(vec3 a, real s, vec3 b) { return v_add(a, v_scale(s, b)); }
KERNEL real v_dot(vec3 a, vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
KERNEL vec3 v_cross(vec3 a, vec3 b) {
  return v_make(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}
KERNEL vec3 v_select(mask where, vec3 a, vec3 b) {
  return v_make(r_select(where, a.x, b.x), r_select(where, a.y, b.y), r_select(where, a.z, b.z));
}
KERNEL vec3 v_unit(vec3 a) { return v_scale(r_rsqrt(v_dot(a, a) + TINY), a); }

KERNEL vec3 v_load(const real *array, ptrdiff_t atom) {
  const real *place = array + AT(3 * atom);
  return v_make(place[0], place[AT(1)], place[AT(2)]);
}
KERNEL void v_store(real *array, ptrdiff_t atom, vec3 v) {
  real *place = array + AT(3 * atom);
  place[0] = v.x;
  place[AT(1)] = v.y;
  place[AT(2)] = v.z;
}
/* array[atom] += s v */
KERNEL void v_push(real *array, int atom, real s, vec3 v) {
  v_store(array, atom, v_step(v_load(array, atom), s, v));
}
KERNEL void v_clear(real *array, int atoms) {
  for (int i = 0; i < 3 * atoms; i++) array[AT(i)] = r_splat(0);
}

KERNEL void v_copy(real *to, const real *from, int atoms) {
  for (int i = 0; i < 3 * atoms; i++) to[AT(i)] = from[AT(i)];
}
/* In blocks, which keeps the rounding of a long sum small. */
KERNEL real v_squares(const real *array, int atoms) {
  const int block = 32;
  real sum = r_splat(0);
  for (int first = 0; first < atoms; first += block) {
    real part = r_splat(0);
    for (int i = first; i < atoms && i < first + block; i++)
      part += v_dot(v_load(array, i), v_load(array, i));
    sum += part;
  }
  return sum;
}
/* Zeroes the coordinates that are not `mobile`, and takes the mean off the `pinned` axes. */
KERNEL void v_project(real *array, int atoms, const float *mobile, const int *pinned) {
  for (int a = 0; a < 3; a++) {
    real mean = r_splat(0);
    scalar count = 0;
    for (int i = a; i < 3 * atoms && pinned[a]; i += 3) {
      if (mobile[i] > 0) mean += array[AT(i)];
      count += S(mobile[i]);
    }
    if (count > 0) mean *= S(1) / count;
    for (int i = a; i < 3 * atoms; i += 3)
      array[AT(i)] = mobile[i] > 0 ? array[AT(i)] - mean : r_splat(0);
  }
}

/* A 3 x 3 matrix, by rows. */
typedef struct mat3 {
  vec3 x, y, z;
} mat3;

KERNEL mat3 m_make(vec3 x, vec3 y, vec3 z) {
  const mat3 m = {x, y, z};
  return m;
}
KERNEL vec3 m_apply(mat3 m, vec3 v) { return v_make(v_dot(m.x, v), v_dot(m.y, v), v_dot(m.z, v)); }
KERNEL vec3 m_apply_transpose(mat3 m, vec3 v) {
  return v_step(v_step(v_scale(v.x, m.x), v.y, m.y), v.z, m.z);
}
KERNEL mat3 m_multiply(mat3 a, mat3 b) {
  return m_make(m_apply_transpose(b, a.x), m_apply_transpose(b, a.y), m_apply_transpose(b, a.z));
}
KERNEL mat3 m_transpose(mat3 m) {
  return m_make(v_make(m.x.x, m.y.x, m.z.x), v_make(m.x.y, m.y.y, m.z.y),
                v_make(m.x.z, m.y.z, m.z.z));
}
/* m + a b^T */
KERNEL mat3 m_add_outer(mat3 m, vec3 a, vec3 b) {
  return m_make(v_step(m.x, a.x, b), v_step(m.y, a.y, b), v_step(m.z, a.z, b));
}
KERNEL mat3 m_diagonal(real x, real y, real z) {
  const real zero = r_splat(0);
  return m_make(v_make(x, zero, zero), v_make(zero, y, zero), v_make(zero, zero, z));
}
KERNEL real m_trace(mat3 m) { return m.x.x + m.y.y + m.z.z; }
KERNEL real m_determinant(mat3 m) { return v_dot(m.x, v_cross(m.y, m.z)); }
/* m^-1 v */
KERNEL vec3 m_solve(mat3 m, vec3 v) {
  const mat3 cofactors = m_make(v_cross(m.y, m.z), v_cross(m.z, m.x), v_cross(m.x, m.y));
  return v_scale(r_inverse(v_dot(m.x, cofactors.x)), m_apply_transpose(cofactors, v));
}
KERNEL mat3 m_invert_symmetric(mat3 m) {
  const real scale = r_inverse(m_determinant(m));
  return m_make(v_scale(scale, v_cross(m.y, m.z)), v_scale(scale, v_cross(m.z, m.x)),
                v_scale(scale, v_cross(m.x, m.y)));
}

#endif
