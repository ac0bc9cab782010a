/* Draws from a prior_parameters. `mobile` is that of a move_plan. */
#ifndef FESFM_KERNEL_PRIOR_DRAW_H
#define FESFM_KERNEL_PRIOR_DRAW_H

#include "kernel/align.h"
#include "kernel/layout/prior.h"
#include "kernel/random.h"

/* The centre plus a vibration. Returns the energy of its modes. `work` holds a vector an atom. */
KERNEL real k_draw_vibration(const prior_parameters *parameters, int atoms, const float *mobile,
                             move_key key, real *work, real *x) {
  const int n = 3 * atoms;
  real energy = r_splat(0);
  k_normals(key, parameters->modes ? parameters->modes : n, work);
  for (int i = 0; i < n; i++)
    x[AT(i)] = parameters->modes ? r_splat(0) : S(parameters->sigma) * work[AT(i)];
  for (int k = 0; k < parameters->modes; k++) {
    energy += S(0.5) * work[AT(k)] * work[AT(k)];
    for (int i = 0; i < n; i++) x[AT(i)] += S(parameters->vectors[k * n + i]) * work[AT(k)];
  }
  v_project(x, atoms, mobile, parameters->pinned);
  for (int i = 0; i < n; i++) x[AT(i)] += S(parameters->centre[i]);
  return energy;
}

/* Turns the mobile atoms about the pivot by a uniform rotation (Shoemake's), and with `mirror`
 * reflects them half of the time. */
KERNEL void k_draw_orientation(const prior_parameters *parameters, int atoms, const float *mobile,
                               move_key key, real *x) {
  if (parameters->align == ALIGN_NONE) return;
  real u[4];
  k_uniforms(key, 0, u);
  const real first = S(2 * M_PI) * u[0], second = S(2 * M_PI) * u[1], one = r_splat(1),
             ratio = r_sqrt(u[2] / (S(1) - u[2]));
  const vec3 pivot = v_splat_double(parameters->pivot),
             v = parameters->align == ALIGN_AXIS
                     ? v_scale(r_sin(first), v_splat_double(parameters->axis))
                     : v_make(r_sin(first), ratio * r_cos(second), ratio * r_sin(second));
  const mat3 turn =
      m_multiply(k_rotation(r_cos(first), v),
                 m_diagonal(one, parameters->mirror ? r_sign(u[3] - S(0.5)) : one, one));
  for (int i = 0; i < atoms; i++)
    if (mobile[3 * i] > 0) v_store(x, i, v_add(pivot, m_apply(turn, v_sub(v_load(x, i), pivot))));
}

#endif
