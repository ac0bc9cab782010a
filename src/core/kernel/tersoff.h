/* Tersoff's potential. A centre i has fc(r_ij) (A exp(-lambda1 r_ij) - b B exp(-lambda2 r_ij)) / 2
 * for each neighbor j. The bond order is b = (1 + (beta zeta)^n)^(-1 / 2n), and zeta is the sum
 * over the other neighbors k of fc(r_ik) g(theta) exp((lambda3 (r_ij - r_ik))^m). */
#ifndef FESFM_KERNEL_TERSOFF_H
#define FESFM_KERNEL_TERSOFF_H

#include "kernel/triplet.h"

/* Of each neighbor: r, fc and its slope, and zeta, which is then replaced by dE/dzeta. */
enum { TERSOFF_R = ROW_TRIPLET, TERSOFF_CUT, TERSOFF_CUT_SLOPE, TERSOFF_ZETA };

/* (1 - sin(x)) / 2, where x goes from -pi/2 to pi/2 across the width. With y the distance of x from
 * the nearer end, that is sin(y / 2)^2 from 0 or 1, and so exact beyond. */
KERNEL real k_tersoff_cut(const triplet_tersoff *p, real r, real *slope) {
  const real across = (r - p->middle) * p->inverse_width;
  const real y = S(M_PI / 4) * r_max(S(1) - r_abs(across), r_splat(0)), y2 = y * y;
  const real sine =
      y + y * y2 * (S(-0.166666507) + y2 * (S(0.00833197866) - S(0.000194956362) * y2));
  const real cosine =
      S(1) + y2 * (S(-0.499998948) + y2 * (S(0.0416562946) - S(0.00135978231) * y2));
  *slope = S(-M_PI / 2) * p->inverse_width * sine * cosine;
  return r_select(across < S(0), S(1) - sine * sine, sine * sine);
}

/* A term of zeta, with its derivatives by r_ij, r_ik and cos(theta). */
typedef struct k_zeta {
  real value, by_j, by_k, by_cosine;
} k_zeta;

KERNEL const triplet_tersoff *k_tersoff_of(const k_list *list, int i, const k_neighbor *j,
                                           const k_neighbor *k) {
  return (const triplet_tersoff *)list->term->triplets + k_triplet_of(list, i, j, k);
}

KERNEL k_zeta k_zeta_term(const k_list *list, int i, const k_neighbor *j, const k_neighbor *k,
                          real cosine) {
  const triplet_tersoff *p = k_tersoff_of(list, i, j, k), *of_k = k_tersoff_of(list, i, k, k);
  real cut = k->own[AT(TERSOFF_CUT)], cut_slope = k->own[AT(TERSOFF_CUT_SLOPE)];
  if (p != of_k && (p->middle != of_k->middle || p->inverse_width != of_k->inverse_width))
    cut = k_tersoff_cut(p, k->own[AT(TERSOFF_R)], &cut_slope);
  const real x = cosine - p->cosine, inverse = r_inverse(p->d2 + x * x);
  real g = p->gamma + p->rise * x * x * inverse,
       g_slope = 2 * p->rise * p->d2 * x * inverse * inverse;
  real rate = r_splat(0);
  if (p->lambda3 != 0) {
    const real y = p->lambda3 * (j->own[AT(TERSOFF_R)] - k->own[AT(TERSOFF_R)]);
    const real growth = r_exp(r_min(p->is_cubed > 0 ? y * y * y : y, r_splat(50)));
    rate = p->is_cubed > 0 ? 3 * p->lambda3 * y * y : r_splat(p->lambda3);
    g *= growth;
    g_slope *= growth;
  }
  const k_zeta term = {cut * g, cut * g * rate, (cut_slope - cut * rate) * g, cut * g_slope};
  return term;
}

/* The energy of one neighbor, given its zeta. */
KERNEL real k_tersoff_bond(const triplet_tersoff *p, real *own) {
  const real r = own[AT(TERSOFF_R)], cut = own[AT(TERSOFF_CUT)];
  const real zeta = own[AT(TERSOFF_ZETA)] + TINY, y = p->n * (p->log_beta + r_log(zeta));
  const real small = r_exp(-r_abs(y)); /* (beta zeta)^n or its inverse, so that nothing overflows */
  const real log_order = S(-0.5) / p->n * (r_max(y, r_splat(0)) + r_log(S(1) + small));
  const real repulsion = p->repulsion * r_exp(-p->repulsion_rate * r);
  const real attraction = p->attraction * r_exp(log_order - p->attraction_rate * r);
  own[AT(ROW_ALONG)] = own[AT(TERSOFF_CUT_SLOPE)] * (repulsion - attraction) +
                       cut * (p->attraction_rate * attraction - p->repulsion_rate * repulsion);
  own[AT(TERSOFF_ZETA)] = S(0.5) * cut * attraction * r_select(y < S(0), small, r_splat(1)) *
                          r_inverse((S(1) + small) * zeta);
  return cut * (repulsion - attraction);
}

KERNEL real k_tersoff(const k_list *list, int i, const k_row *row) {
  real energy = r_splat(0);
  for (int n = 0; n < row->count; n++) {
    const k_neighbor j = k_neighbor_in(list, row, n);
    const triplet_tersoff *p = k_tersoff_of(list, i, &j, &j);
    const real r2 = j.own[AT(ROW_R2)], inverse = r_rsqrt(r2);
    const real far = r_splat(S(1.001) * list->term->cutoff + p->shift); /* where every fc is 0 */
    j.own[AT(ROW_INVERSE)] = inverse;
    k_start_neighbor(j.own);
    j.own[AT(TERSOFF_R)] = r_select(r2 < j.table->reach2, r2 * inverse + p->shift, far);
    j.own[AT(TERSOFF_CUT)] = k_tersoff_cut(p, j.own[AT(TERSOFF_R)], j.own + AT(TERSOFF_CUT_SLOPE));
    j.own[AT(TERSOFF_ZETA)] = r_splat(0);
  }
  for (int n = 0; n < row->count; n++)
    for (int m = n + 1; m < row->count; m++) {
      const k_neighbor j = k_neighbor_in(list, row, n), k = k_neighbor_in(list, row, m);
      const real cosine = k_cosine(j.own, k.own);
      j.own[AT(TERSOFF_ZETA)] += k_zeta_term(list, i, &j, &k, cosine).value;
      k.own[AT(TERSOFF_ZETA)] += k_zeta_term(list, i, &k, &j, cosine).value;
    }
  for (int n = 0; n < row->count; n++) {
    const k_neighbor j = k_neighbor_in(list, row, n);
    energy += k_tersoff_bond(k_tersoff_of(list, i, &j, &j), j.own);
  }
  for (int n = 0; n < row->count; n++)
    for (int m = n + 1; m < row->count; m++) {
      const k_neighbor j = k_neighbor_in(list, row, n), k = k_neighbor_in(list, row, m);
      const real cosine = k_cosine(j.own, k.own), of_j = j.own[AT(TERSOFF_ZETA)],
                 of_k = k.own[AT(TERSOFF_ZETA)];
      const k_zeta in_j = k_zeta_term(list, i, &j, &k, cosine),
                   in_k = k_zeta_term(list, i, &k, &j, cosine);
      const real by_cosine = of_j * in_j.by_cosine + of_k * in_k.by_cosine;
      k_bend(j.own, k.own, cosine, of_j * in_j.by_j + of_k * in_k.by_k, by_cosine);
      k_bend(k.own, j.own, cosine, of_j * in_j.by_k + of_k * in_k.by_j, by_cosine);
    }
  return energy;
}

#endif
