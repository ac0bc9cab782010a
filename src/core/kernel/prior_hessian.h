/* U0 = d^T H d / 2, where d is the displacement from the minimum after aligning with it. */
#ifndef FESFM_KERNEL_PRIOR_HESSIAN_H
#define FESFM_KERNEL_PRIOR_HESSIAN_H

#include "kernel/align.h"
#include "kernel/cell.h"
#include "kernel/layout/prior.h"
#include "tuning/parameters.h"

/* The point that the atoms turn about: their centroid along pinned axes. */
KERNEL vec3 k_prior_pivot(const prior_layout *prior, const int *pinned, const real *x) {
  vec3 sum = v_zero();
  for (int i = 0; i < prior->count; i++) sum = v_add(sum, v_load(x, prior->atoms[i]));
  const vec3 mean = v_scale(r_splat(S(1) / S(prior->count)), sum), fixed = v_splat(prior->pivot);
  return v_make(pinned[0] ? mean.x : fixed.x, pinned[1] ? mean.y : fixed.y,
                pinned[2] ? mean.z : fixed.z);
}

KERNEL mat3 k_prior_rotation(const prior_layout *prior, int dimension, mat3 m) {
  const real one = r_splat(1);
  mat3 flip = m_diagonal(one, one, one);
  if (prior->mirror) {
    flip.y.y = r_sign(dimension == 2 ? m.x.x * m.y.y - m.x.y * m.y.x : m_determinant(m));
    m = m_multiply(flip, m);
  }
  const vec3 axis = v_splat(prior->axis);
  if (prior->align == ALIGN_NONE) return flip;
  return m_multiply(prior->align == ALIGN_AXIS   ? k_align_axis(m, axis)
                    : prior->align == ALIGN_LINE ? k_align_line(m, axis)
                                                 : k_align_full(m, PRIOR_ALIGN_ITERATIONS),
                    flip);
}

/* With the aligned M, B = tr(M) I - M says how the alignment answers a displacement. Returns B^-1
 * torque over the rotations in use. `volume` is det B over them, the volume of the orbit of x. */
KERNEL vec3 k_prior_response(const prior_layout *prior, mat3 m, vec3 torque, real *volume) {
  const real trace = m_trace(m);
  const vec3 axis = v_splat(prior->axis);
  if (prior->align == ALIGN_AXIS) {
    *volume = trace - v_dot(axis, m_apply(m, axis));
    return v_scale(v_dot(axis, torque) / *volume, axis);
  }
  if (prior->align == ALIGN_LINE) {
    *volume = trace * trace;
    return v_scale(r_inverse(trace), torque);
  }
  const mat3 d = m_diagonal(trace, trace, trace);
  const mat3 b = m_make(v_sub(d.x, m.x), v_sub(d.y, m.y), v_sub(d.z, m.z));
  *volume = m_determinant(b);
  return m_apply(m_invert_symmetric(b), torque);
}

/* `work` holds a vector for each mobile atom. */
OUTLINED real k_prior_hessian(const prior_layout *prior, const int *pinned, const k_cell *cell,
                              const real *x, real *gradient, real *work, real *volume) {
  const int n = prior->count, turns = prior->align != ALIGN_NONE;
  const vec3 pivot = k_prior_pivot(prior, pinned, x);
  mat3 m = m_make(v_zero(), v_zero(), v_zero());
  for (int i = 0; i < n; i++)
    m = m_add_outer(m, v_sub(v_load(x, prior->atoms[i]), pivot), v_splat(prior->centre + 3 * i));
  const mat3 rotation = k_prior_rotation(prior, cell->dimension, m);
  for (int i = 0; i < n; i++) {
    const vec3 d = v_sub(m_apply(rotation, v_sub(v_load(x, prior->atoms[i]), pivot)),
                         v_splat(prior->centre + 3 * i));
    v_store(work, i, turns ? d : k_wrap(cell, d));
  }

  real energy = r_splat(0);
  vec3 torque = v_zero();
  for (int i = 0; i < n; i++) {
    const float *rows = prior->hessian + 9 * n * i;
    vec3 g = v_zero();
    for (int j = 0; j < 3 * n; j++)
      g = v_step(g, work[AT(j)],
                 v_make(r_splat(rows[j]), r_splat(rows[3 * n + j]), r_splat(rows[6 * n + j])));
    energy += S(0.5) * v_dot(g, v_load(work, i));
    torque = v_add(torque, v_cross(v_add(v_load(work, i), v_splat(prior->centre + 3 * i)), g));
    v_store(gradient, prior->atoms[i], g);
  }

  /* The alignment minimises the plain distance, not U0, so its own change enters the gradient. */
  *volume = r_splat(1);
  const vec3 spin =
      turns ? k_prior_response(prior, m_multiply(rotation, m), torque, volume) : v_zero();
  for (int i = 0; i < n; i++) {
    const vec3 g =
        v_sub(v_load(gradient, prior->atoms[i]), v_cross(spin, v_splat(prior->centre + 3 * i)));
    v_store(gradient, prior->atoms[i], m_apply_transpose(rotation, g));
  }
  return energy;
}

#endif
