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

/* The total force on some atoms, and their torque. */
typedef struct k_wrench {
  vec3 force, torque;
} k_wrench;

KERNEL void k_wrench_add(k_wrench *sum, vec3 arm, vec3 force) {
  sum->force = v_add(sum->force, force);
  sum->torque = v_add(sum->torque, v_cross(arm, force));
}

/* w moves one side of the molecule rigidly. Then div w = m' / m, and no bond within the side is
 * strained, so D is a plain force or torque with little noise. */
KERNEL real k_rigid_force(const cv_layout *cv, int i, const real *x, const k_cv_point *point,
                          k_slope u) {
  const cv_component *c = &cv->components[i];
  const vec3 end = point->end, along = point->along;
  k_wrench side = {v_zero(), v_zero()};
  for (int k = 0; k < c->side_count; k++)
    k_wrench_add(&side, v_sub(v_load(x, c->side[k]), end), k_slope_at(u, c->side[k]));
  return v_dot(along, side.force) * r_inverse(v_dot(along, along) + TINY) +
         v_dot(point->spin, side.torque);
}

/* Shifts the body of entry e, if that is mobile, along that entry's row of `directions`. */
KERNEL void k_push_body(const cv_layout *cv, int e, real amount, const real *directions, real *x) {
  for (int atom = cv->atoms[e], more = cv->mobility[e] > 0; more;
       more = (atom = cv->mates[atom]) != cv->atoms[e])
    v_push(x, atom, S(cv->mobility[e]) * amount, v_load(directions, e));
}

KERNEL void k_copy_entries(const cv_layout *cv, const real *from, real *to) {
  for (int e = 0; e < cv->entries; e++) v_store(to, cv->atoms[e], v_load(from, cv->atoms[e]));
}

/* The Laplacian of component k over the bodies, by central differences of its gradient. */
OUTLINED real k_laplacian_by_differences(const cv_layout *cv, const k_cell *cell, int k,
                                         real smooth_range, const real *x, const real *gradient,
                                         real *moved_x, real *moved_gradient) {
  const cv_component *c = &cv->components[k];
  const real h = NUDGE * smooth_range * r_rsqrt(k_cv_overlap(cv, k, k, gradient) + TINY) + TINY;
  k_cv_point points[FESFM_MAX_CVS];
  real sum = r_splat(0);
  for (int e = c->first; e < c->first + c->count; e++)
    for (int side = 0; side < 2 * cell->dimension && cv->mobility[e] > 0; side++) {
      const int a = side / 2, sign = side % 2 ? 1 : -1;
      k_copy_entries(cv, x, moved_x);
      v_store(moved_gradient, e, v_zero());
      moved_gradient[AT(3 * e + a)] = r_splat(S(sign / cv->mobility[e]));
      k_push_body(cv, e, h, moved_gradient, moved_x);
      k_cv_points(cv, cell, moved_x, 0, moved_gradient, points);
      sum += S(sign) * S(cv->mobility[e]) * moved_gradient[AT(3 * e + a)];
    }
  return S(0.5) * sum / h;
}

/* Column k of the inverse Gram matrix, after a step of `amount` along grad s_k. */
KERNEL vec3 k_gram_column(const cv_layout *cv, const k_cell *cell, int k, real amount,
                          const real *x, const real *gradient, real *moved_x,
                          real *moved_gradient) {
  k_cv_point points[FESFM_MAX_CVS];
  k_copy_entries(cv, x, moved_x);
  const cv_component *c = &cv->components[k];
  for (int e = c->first; e < c->first + c->count; e++)
    k_push_body(cv, e, amount, gradient, moved_x);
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

/* `gradient` and `points` are those of k_cv_evaluate at x; missing Laplacians are filled in. The
 * spares have the size of the first two. */
KERNEL void k_mean_force(const cv_layout *cv, const k_cell *cell, const real *x,
                         const real *gradient, k_cv_point *points, k_slope u, real *spare_x,
                         real *spare_gradient, real *force) {
  int all_rigid = 1;
  for (int i = 0; i < cv->dims; i++) all_rigid &= cv->components[i].side_count > 0;
  for (int i = 0; i < cv->dims && !all_rigid; i++)
    if (!cv->components[i].has_laplacian)
      points[i].laplacian = k_laplacian_by_differences(cv, cell, i, points[i].smooth_range, x,
                                                       gradient, spare_x, spare_gradient);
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
