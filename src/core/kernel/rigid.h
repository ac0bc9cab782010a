/* Rigid clusters, by RATTLE. */
#ifndef FESFM_KERNEL_RIGID_H
#define FESFM_KERNEL_RIGID_H

#include <stddef.h>

#include "kernel/cell.h"
#include "kernel/layout/rigid.h"

/* The vectors of the pairs, as rows; zeros past the last. */
KERNEL void k_cluster_rows(const rigid_cluster *c, const k_cell *cell, const real *array,
                           vec3 *rows) {
  for (int k = 0; k < 3; k++) {
    rows[k] = k < c->count ? v_sub(v_load(array, c->pairs[k][1]), v_load(array, c->pairs[k][0]))
                           : v_zero();
    if (cell) rows[k] = k_wrap(cell, rows[k]);
  }
}

/* coupling[k][l] a_k . b_l, filled up with the identity. */
KERNEL mat3 k_cluster_gram(const rigid_cluster *c, const float (*coupling)[3], const vec3 *a,
                           const vec3 *b) {
  real m[3][3];
  for (int k = 0; k < 3; k++)
    for (int l = 0; l < 3; l++)
      m[k][l] =
          k < c->count && l < c->count ? S(coupling[k][l]) * v_dot(a[k], b[l]) : r_splat(S(k == l));
  return m_make(v_make(m[0][0], m[0][1], m[0][2]), v_make(m[1][0], m[1][1], m[1][2]),
                v_make(m[2][0], m[2][1], m[2][2]));
}

/* Pushes the atoms of each pair apart by an amount times its row. */
KERNEL void k_cluster_push(const rigid_cluster *c, vec3 amounts, const vec3 *rows, real *array) {
  for (int k = 0; k < c->count; k++) {
    const real amount = k == 0 ? amounts.x : k == 1 ? amounts.y : amounts.z;
    v_push(array, c->pairs[k][0], -amount, rows[k]);
    v_push(array, c->pairs[k][1], amount, rows[k]);
  }
}

/* After x has moved by step * momentum: restores the lengths by Newton's method, along the pairs as
 * they were. Where that fails, x becomes NaN, which rules the trajectory out. */
OUTLINED void k_hold_lengths(cluster_list clusters, const k_cell *cell, real step, real *x,
                             real *momentum) {
  for (const rigid_cluster *c = clusters.list; c < clusters.list + clusters.count; c++) {
    vec3 before[3], now[3], total = v_zero();
    k_cluster_rows(c, cell, x, now);
    k_cluster_rows(c, NULL, momentum, before);
    for (int k = 0; k < 3; k++) before[k] = v_step(now[k], -step, before[k]);
    real miss = r_splat(1);
    for (int round = 0; round < 12 && r_any(miss > S(1e-4)); round++) { /* the last squares it */
      real gaps[3];
      miss = r_splat(0);
      for (int k = 0; k < 3; k++) {
        gaps[k] = S(0.5) * (S(c->lengths[k] * c->lengths[k]) - v_dot(now[k], now[k]));
        if (k < c->count) miss += r_abs(gaps[k]) * S(1 / (c->lengths[k] * c->lengths[k]));
      }
      const vec3 more =
          m_solve(k_cluster_gram(c, c->coupling, now, before), v_make(gaps[0], gaps[1], gaps[2]));
      total = v_add(total, more);
      for (int k = 0; k < c->count; k++)
        now[k] = v_add(now[k], m_apply_transpose(m_make(before[0], before[1], before[2]),
                                                 v_make(S(c->coupling[k][0]) * more.x,
                                                        S(c->coupling[k][1]) * more.y,
                                                        S(c->coupling[k][2]) * more.z)));
    }
    total.x = r_select(miss > S(1e-4), r_splat(NAN), total.x);
    k_cluster_push(c, total, before, x);
    k_cluster_push(c, v_scale(r_inverse(step), total), before, momentum);
  }
}

/* Takes out of `momentum` all that would change a length. */
OUTLINED void k_hold_rates(cluster_list clusters, const k_cell *cell, const real *x,
                           real *momentum) {
  for (const rigid_cluster *c = clusters.list; c < clusters.list + clusters.count; c++) {
    vec3 d[3], rates[3];
    k_cluster_rows(c, cell, x, d);
    k_cluster_rows(c, NULL, momentum, rates);
    const vec3 growth = v_make(v_dot(d[0], rates[0]), v_dot(d[1], rates[1]), v_dot(d[2], rates[2]));
    k_cluster_push(c, v_negate(m_solve(k_cluster_gram(c, c->coupling, d, d), growth)), d, momentum);
  }
}

/* Constrained dynamics weighs shapes by the root of det Gram, which depends on the masses. This
 * energy turns the walkers' weight into the user's. It varies so little that it needs no force. */
OUTLINED real k_fixman_term(cluster_list clusters, const k_cell *cell, const real *x) {
  real sum = r_splat(0);
  for (const rigid_cluster *c = clusters.list; c < clusters.list + clusters.count; c++) {
    if (!c->is_flexible) continue;
    vec3 d[3];
    k_cluster_rows(c, cell, x, d);
    sum += r_log(m_determinant(k_cluster_gram(c, c->coupling, d, d)) /
                 m_determinant(k_cluster_gram(c, c->user_coupling, d, d)));
  }
  return S(0.5) * sum;
}

#endif
