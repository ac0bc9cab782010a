/* The local mean force. For fields w_i with w_i . grad s_j = delta_ij,
 *   D_i = w_i . grad U - div w_i + m_i' / m_i
 * has the conditional average dG/ds_i, where the density of s is m(s) exp(-G(s)). */
#ifndef FESFM_KERNEL_MEAN_FORCE_H
#define FESFM_KERNEL_MEAN_FORCE_H

#include "kernel/cv.h"

/* grad U as a sum of two parts. */
typedef struct k_slope {
  const real *first, *second;
  scalar first_share, second_share;
} k_slope;

KERNEL vec3 k_slope_at(k_slope u, int atom) {
  return v_step(v_scale(r_splat(u.first_share), v_load(u.first, atom)), r_splat(u.second_share),
                v_load(u.second, atom));
}

/* w moves one side of the molecule rigidly. Then div w = m' / m, and no bond within the side is
 * strained, so D is a plain force or torque with little noise. */
KERNEL real k_rigid_force(const cv_layout *cv, int i, const real *x, const k_cv_point *point,
                          k_slope u) {
  const cv_component *c = &cv->components[i];
  const vec3 end = point->end, along = point->along;
  vec3 force = v_zero(), torque = v_zero();
  for (int k = 0; k < c->side_count; k++) {
    const vec3 g = k_slope_at(u, c->side[k]);
    force = v_add(force, g);
    torque = v_add(torque, v_cross(v_sub(v_load(x, c->side[k]), end), g));
  }
  return v_dot(along, force) * r_inverse(v_dot(along, along) + TINY) + v_dot(point->spin, torque);
}

/* Column k of the inverse Gram matrix, after a step of `amount` along grad s_k. */
KERNEL vec3 k_gram_column(const cv_layout *cv, const k_cell *cell, int k, real amount,
                          const real *x, const real *gradient, real *moved_x,
                          real *moved_gradient) {
  k_cv_point points[FESFM_MAX_CVS];
  for (int e = 0; e < cv->entries; e++) v_store(moved_x, cv->atoms[e], v_load(x, cv->atoms[e]));
  const cv_component *c = &cv->components[k];
  for (int e = c->first; e < c->first + c->count; e++)
    for (int atom = cv->atoms[e], more = cv->mobility[e] > 0; more;
         more = (atom = cv->mates[atom]) != cv->atoms[e])
      v_push(moved_x, atom, S(cv->mobility[e]) * amount, v_load(gradient, e));
  k_cv_points(cv, cell, moved_x, 0, moved_gradient, points);
  const mat3 inverse = m_invert_symmetric(k_cv_gram(cv, moved_gradient));
  return k == 0 ? inverse.x : k == 1 ? inverse.y : inverse.z;
}

/* w is the pseudo-inverse over the bodies, w_i = sum_k Gram^-1_ik grad s_k. Its divergence has the
 * Laplacians, and the change of Gram^-1 along each gradient, which is taken by
 * central differences. */
KERNEL vec3 k_projected_force(const cv_layout *cv, const k_cell *cell, const real *x,
                              const real *gradient, const k_cv_point *points, k_slope u,
                              real *spare_x, real *spare_gradient) {
  real pull[3] = {r_splat(0), r_splat(0), r_splat(0)}, norm[FESFM_MAX_CVS];
  real smooth_range = r_splat(S(1e15)); /* as a length */
  for (int k = 0; k < cv->dims; k++) {
    const cv_component *c = &cv->components[k];
    pull[k] = -points[k].laplacian;
    for (int e = c->first; e < c->first + c->count; e++)
      for (int atom = cv->atoms[e], more = cv->mobility[e] > 0; more;
           more = (atom = cv->mates[atom]) != cv->atoms[e])
        pull[k] += S(cv->mobility[e]) * v_dot(v_load(gradient, e), k_slope_at(u, atom));
    norm[k] = r_rsqrt(k_cv_overlap(cv, k, k, gradient) + TINY);
    smooth_range = r_min(points[k].smooth_range * norm[k], smooth_range);
  }
  vec3 force =
      m_apply(m_invert_symmetric(k_cv_gram(cv, gradient)), v_make(pull[0], pull[1], pull[2]));
  for (int k = 0; k < cv->dims && r_any(smooth_range < S(1e15)); k++) {
    const real h = NUDGE * smooth_range * norm[k] + TINY;
    const vec3 ahead = k_gram_column(cv, cell, k, h, x, gradient, spare_x, spare_gradient);
    const vec3 behind = k_gram_column(cv, cell, k, -h, x, gradient, spare_x, spare_gradient);
    force = v_step(force, S(-0.5) / h, v_sub(ahead, behind));
  }
  return force;
}

/* `gradient` and `points` are those of k_cv_evaluate at x. The spares have the size of the first
 * two. */
KERNEL void k_mean_force(const cv_layout *cv, const k_cell *cell, const real *x,
                         const real *gradient, const k_cv_point *points, k_slope u, real *spare_x,
                         real *spare_gradient, real *force) {
  int all_rigid = 1;
  for (int i = 0; i < cv->dims; i++) all_rigid &= cv->components[i].side_count > 0;
  const vec3 projected =
      all_rigid ? v_zero()
                : k_projected_force(cv, cell, x, gradient, points, u, spare_x, spare_gradient);
  for (int i = 0; i < cv->dims; i++)
    force[i] = cv->components[i].side_count > 0 ? k_rigid_force(cv, i, x, &points[i], u)
                                                : (i == 0   ? projected.x
                                                   : i == 1 ? projected.y
                                                            : projected.z) +
                                                      points[i].jacobian_slope;
}

#endif
