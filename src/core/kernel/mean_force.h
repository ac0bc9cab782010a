/* The local mean force. For fields w_i with w_i . grad s_j = delta_ij,
 *   D_i = w_i . grad U - div w_i + m_i' / m_i
 * has the conditional average dG/ds_i, where the density of s is m(s) exp(-G(s)). Here s is one
 * marginal: with more CVs than a grid takes, each gets the mean force that it would have alone. */
#ifndef FESFM_KERNEL_MEAN_FORCE_H
#define FESFM_KERNEL_MEAN_FORCE_H

#include "kernel/cv.h"
#include "tuning/parameters.h"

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

KERNEL void k_copy_entries(const cv_layout *cv, k_marginal some, const real *from, real *to) {
  for (int e = some.first_entry; e < some.end_entry; e++)
    v_store(to, cv->atoms[e], v_load(from, cv->atoms[e]));
}

/* The step of the body of entry e. With `direction` < 0 it has random signs, which the fine digits
 * of its place supply; else that names an axis of an entry, whose body alone moves. */
KERNEL vec3 k_probe_step(const cv_layout *cv, const real *x, int direction, int e) {
  real step[3];
  for (int a = 0; a < 3; a++) {
    const real digits = x[AT(3 * cv->bodies[e] + a)] * S(PROBE_DIGITS / cv->grain) +
                        S(M_SQRT2 * ((3 * cv->bodies[e] + a) % 99));
    step[a] = direction < 0
                  ? r_sign(digits - r_round(digits))
                  : r_splat(S(a == direction % 3 && cv->bodies[e] == cv->bodies[direction / 3]));
  }
  return cv->mobility[e] > 0 ? v_make(step[0], step[1], step[2]) : v_zero();
}

/* z . w_i at x + h z, for the step z of a direction. */
OUTLINED vec3 k_field_along(const cv_layout *cv, k_marginal some, const k_cell *cell, int direction,
                            real h, const real *x, real *moved_x, real *moved_gradient) {
  k_cv_point points[FESFM_MAX_CVS];
  real rates[3] = {r_splat(0), r_splat(0), r_splat(0)};
  for (int e = some.first_entry; e < some.end_entry; e++) {
    vec3 step = k_probe_step(cv, x, direction, e);
    step.z *= S(cell->dimension - 2);
    v_store(moved_x, cv->atoms[e], v_step(v_load(x, cv->atoms[e]), h, step));
  }
  k_cv_points_of(cv, some, cell, moved_x, 0, moved_gradient, points);
  for (int k = 0; k < some.dims; k++)
    for (int e = cv->components[some.first + k].first;
         e < cv->components[some.first + k].first + cv->components[some.first + k].count; e++)
      rates[k] +=
          S(cv->mobility[e]) * v_dot(k_probe_step(cv, x, direction, e), v_load(moved_gradient, e));
  return m_apply(m_invert_symmetric(k_cv_gram(cv, some, moved_gradient)),
                 v_make(rates[0], rates[1], rates[2]));
}

KERNEL int k_leads_body(const cv_layout *cv, k_marginal some, int e) {
  for (int f = some.first_entry; f < e; f++)
    if (cv->bodies[f] == cv->bodies[e]) return 0;
  return cv->mobility[e] > 0;
}

/* div w by central differences. One step with random signs gives it on average (Hutchinson), at a
 * cost that does not grow with the atoms. That step is long enough to meet a kink now and then. */
KERNEL vec3 k_divergence(const cv_layout *cv, k_marginal some, const k_cell *cell,
                         real smooth_length, const real *x, real *spare_x, real *spare_gradient) {
  const real h =
      r_min(smooth_length, r_splat(S(cv->grain))) * (cv->steps_singly ? NUDGE : S(PROBE_STEP)) +
      TINY;
  vec3 sum = v_zero();
  for (int direction = cv->steps_singly ? 3 * some.first_entry : -1;
       direction < (cv->steps_singly ? 3 * some.end_entry : 0); direction++)
    if (direction < 0 || k_leads_body(cv, some, direction / 3))
      sum = v_add(sum,
                  v_sub(k_field_along(cv, some, cell, direction, h, x, spare_x, spare_gradient),
                        k_field_along(cv, some, cell, direction, -h, x, spare_x, spare_gradient)));
  return v_scale(S(0.5) / h, sum);
}

/* Column k of the inverse Gram matrix, after a step of `amount` along grad s_k. */
KERNEL vec3 k_gram_column(const cv_layout *cv, k_marginal some, const k_cell *cell, int k,
                          real amount, const real *x, const real *gradient, real *moved_x,
                          real *moved_gradient) {
  k_cv_point points[FESFM_MAX_CVS];
  k_copy_entries(cv, some, x, moved_x);
  const cv_component *c = &cv->components[some.first + k];
  for (int e = c->first; e < c->first + c->count; e++)
    k_push_body(cv, e, amount, gradient, moved_x);
  k_cv_points_of(cv, some, cell, moved_x, 0, moved_gradient, points);
  const mat3 inverse = m_invert_symmetric(k_cv_gram(cv, some, moved_gradient));
  return k == 0 ? inverse.x : k == 1 ? inverse.y : inverse.z;
}

/* w is the pseudo-inverse over the bodies, w_i = sum_k Gram^-1_ik grad s_k. If all have a
 * Laplacian, its divergence has those, and the change of Gram^-1 along each gradient, which is
 * taken by central differences. */
KERNEL vec3 k_projected_force(const cv_layout *cv, k_marginal some, const k_cell *cell,
                              const real *x, const real *gradient, const k_cv_point *points,
                              k_slope u, real *spare_x, real *spare_gradient) {
  real pull[3] = {r_splat(0), r_splat(0), r_splat(0)}, norm[FESFM_MAX_CVS];
  real smooth_range = r_splat(S(1e15)); /* as a length */
  int has_laplacians = 1;
  for (int k = 0; k < some.dims; k++)
    has_laplacians &= cv->components[some.first + k].has_laplacian;
  for (int k = 0; k < some.dims; k++) {
    const cv_component *c = &cv->components[some.first + k];
    if (has_laplacians) pull[k] = -points[k].laplacian;
    for (int e = c->first; e < c->first + c->count; e++)
      for (int atom = cv->atoms[e], more = cv->mobility[e] > 0; more;
           more = (atom = cv->mates[atom]) != cv->atoms[e])
        pull[k] += S(cv->mobility[e]) * v_dot(v_load(gradient, e), k_slope_at(u, atom));
    norm[k] = r_rsqrt(k_cv_overlap(cv, some.first + k, some.first + k, gradient) + TINY);
    smooth_range = r_min(points[k].smooth_range * norm[k], smooth_range);
  }
  vec3 force =
      m_apply(m_invert_symmetric(k_cv_gram(cv, some, gradient)), v_make(pull[0], pull[1], pull[2]));
  if (!has_laplacians)
    return v_sub(force, k_divergence(cv, some, cell, smooth_range, x, spare_x, spare_gradient));
  for (int k = 0; k < some.dims && r_any(smooth_range < S(1e15)); k++) {
    const real h = NUDGE * smooth_range * norm[k] + TINY;
    const vec3 ahead = k_gram_column(cv, some, cell, k, h, x, gradient, spare_x, spare_gradient);
    const vec3 behind = k_gram_column(cv, some, cell, k, -h, x, gradient, spare_x, spare_gradient);
    force = v_step(force, S(-0.5) / h, v_sub(ahead, behind));
  }
  return force;
}

/* `gradient` and `points` are those of k_cv_evaluate at x. The spares have the size of the first
 * two. */
KERNEL void k_mean_force(const cv_layout *cv, const k_cell *cell, const real *x,
                         const real *gradient, const k_cv_point *points, k_slope u, real *spare_x,
                         real *spare_gradient, real *force) {
  for (int m = 0; m < MARGINALS(cv->dims); m++) {
    const k_marginal some = k_cv_some(cv, m, MARGINAL_DIMS(cv->dims));
    int all_rigid = 1;
    for (int i = m; i < m + some.dims; i++) all_rigid &= cv->components[i].side_count > 0;
    const vec3 projected = all_rigid ? v_zero()
                                     : k_projected_force(cv, some, cell, x, gradient, points + m, u,
                                                         spare_x, spare_gradient);
    for (int i = m; i < m + some.dims; i++)
      force[i] = cv->components[i].side_count > 0 ? k_rigid_force(cv, i, x, &points[i], u)
                                                  : (i == m       ? projected.x
                                                     : i == m + 1 ? projected.y
                                                                  : projected.z) +
                                                        points[i].jacobian_slope;
  }
}

#endif
