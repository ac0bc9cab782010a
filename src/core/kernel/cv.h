/* The whole CV map. */
#ifndef FESFM_KERNEL_CV_H
#define FESFM_KERNEL_CV_H

#include "cv_kernel_bodies.h"
#include "kernel/cv_point.h"
#include "kernel/formula.h"

/* The reals of workspace for the places and gradients of sites. */
enum { SITE_WORKSPACE = 6 * CV_MAX_SITES };

KERNEL k_cv_point k_cv_of(cv_kernel kernel, k_cv_input in) {
  switch (kernel) {
#define AS_CASE(name) \
  case CV_##name: \
    return k_cv_##name(in);
    CV_KERNELS(AS_CASE)
#undef AS_CASE
    default: /* the caller gives it */
      v_clear(in.gradient, in.component->count);
      return k_cv_point_of(r_splat(0), r_splat(INFINITY));
  }
}

KERNEL void k_gather_sites(const cv_layout *cv, const cv_component *c, const real *x,
                           real *places) {
  for (int k = 0, e = c->first; k < c->sites; e += c->site_size[k++])
    v_store(places, k, k_cv_centre(x, cv->atoms + e, cv->shares + e, c->site_size[k]));
}

KERNEL void k_spread_sites(const cv_layout *cv, const cv_component *c, const real *of_sites,
                           real *gradient) {
  for (int k = 0, e = c->first; k < c->sites; k++)
    for (int m = 0; m < c->site_size[k]; m++, e++)
      v_store(gradient, e, v_scale(r_splat(S(cv->shares[e])), v_load(of_sites, k)));
}

/* The box as a component sees it. */
KERNEL k_cell k_cv_cell(const cv_component *c, const k_cell *cell) {
  k_cell own = *cell;
  own.wraps &= !c->joined;
  return own;
}

/* s, less the whole periods that bring it into a range that has cut the period open. */
KERNEL real k_cv_fold(const cv_component *c, real s) {
  return c->period > 0 ? s - S(c->period) * r_round((s - S(c->centre)) * S(1 / c->period)) : s;
}

/* Of a component or a term that is no formula. `index` is that of a component. */
KERNEL k_cv_point k_cv_simple(const cv_layout *cv, const cv_component *c, int index,
                              const k_cell *cell, const real *x, int curved, real *gradient) {
  real *work = gradient + AT(cv->work);
  const int grouped = c->sites > 0 && c->sites < c->count;
  if (grouped) k_gather_sites(cv, c, x, work);
  const k_cell own_cell = k_cv_cell(c, cell);
  const k_cv_input in = {&own_cell,
                         cv,
                         index,
                         grouped ? work : x,
                         grouped ? c->site_order : cv->atoms + c->first,
                         c->sites ? c->site_mobility : cv->mobility + c->first,
                         c,
                         grouped ? work + AT(3 * CV_MAX_SITES) : gradient + AT(3 * c->first),
                         work,
                         curved};
  k_cv_point point = k_cv_of(c->kernel, in);
  if (grouped) k_spread_sites(cv, c, in.gradient, gradient);
  point.s = k_cv_fold(c, point.s);
  if (!curved || !c->sites) return point;
  point.end = v_load(in.x, in.atoms[c->sites - 1]);
  point.along = v_load(in.gradient, c->sites - 1);
  return point;
}

/* A formula of terms in the user's units. Replaces the s of each by the derivative by that. `work`
 * has room for one real a term, and then for k_formula. */
KERNEL real k_cv_combine(const cv_layout *cv, const formula_layout *f, real *s, real *work) {
  const cv_component *terms = cv->terms + f->first_term;
  for (int k = 0; k < f->terms; k++)
    work[AT(k)] =
        terms[k].scale == 0 ? r_cos(s[AT(k)]) : S(terms[k].offset) + S(terms[k].scale) * s[AT(k)];
  const real value = k_formula(f, work, work + AT(f->terms));
  for (int k = 0; k < f->terms; k++)
    s[AT(k)] = work[AT(k)] * (terms[k].scale == 0 ? -r_sin(s[AT(k)]) : r_splat(S(terms[k].scale)));
  return value;
}

OUTLINED k_cv_point k_cv_of_terms(const cv_layout *cv, const cv_component *c, const k_cell *cell,
                                  const real *x, real *gradient) {
  const cv_component *terms = cv->terms + c->formula.first_term;
  real *s = gradient + AT(3 * cv->all_entries), smooth_length = r_splat(S(1e15));
  for (int k = 0; k < c->formula.terms; k++) {
    const k_cv_point point = k_cv_simple(cv, &terms[k], 0, cell, x, 0, gradient);
    const real norm = r_rsqrt(v_squares(gradient + AT(3 * terms[k].first), terms[k].count) + TINY);
    smooth_length =
        r_min(r_select(point.smooth_range > S(0), point.smooth_range * norm, smooth_length),
              smooth_length);
    s[AT(k)] = point.s;
  }
  const real value = k_cv_combine(cv, &c->formula, s, gradient + AT(cv->work));
  v_clear(gradient + AT(3 * c->first), c->count);
  for (int k = 0; k < c->formula.terms; k++)
    for (int e = terms[k].first; e < terms[k].first + terms[k].count; e++)
      v_push(gradient, cv->targets[e], s[AT(k)], v_load(gradient, e));
  return k_cv_point_of(value,
                       smooth_length * r_sqrt(v_squares(gradient + AT(3 * c->first), c->count)));
}

/* Some components in a row, and their entries. */
typedef struct k_marginal {
  int first, dims, first_entry, end_entry;
} k_marginal;

KERNEL k_marginal k_cv_some(const cv_layout *cv, int first, int dims) {
  const cv_component *last = &cv->components[first + dims - 1];
  const k_marginal some = {first, dims, cv->components[first].first, last->first + last->count};
  return some;
}

/* Fills a point for each of them, and `gradient`, which has cv->room, for each of their entries.
 * Without `curved`, the points may have nothing but s. */
KERNEL void k_cv_points_of(const cv_layout *cv, k_marginal some, const k_cell *cell, const real *x,
                           int curved, real *gradient, k_cv_point *points) {
  for (int i = some.first; i < some.first + some.dims; i++) {
    const cv_component *c = &cv->components[i];
    *points++ = c->formula.count ? k_cv_of_terms(cv, c, cell, x, gradient)
                                 : k_cv_simple(cv, c, i, cell, x, curved, gradient);
  }
}

KERNEL void k_cv_points(const cv_layout *cv, const k_cell *cell, const real *x, int curved,
                        real *gradient, k_cv_point *points) {
  k_cv_points_of(cv, k_cv_some(cv, 0, cv->dims), cell, x, curved, gradient, points);
}

KERNEL void k_cv_evaluate(const cv_layout *cv, const k_cell *cell, const real *x, real *gradient,
                          k_cv_point *points) {
  k_cv_points(cv, cell, x, 1, gradient, points);
}

/* array += factor * (the gradient of component i), on the mobile atoms. */
KERNEL void k_cv_push(const cv_layout *cv, int i, const real *gradient, real factor, real *array) {
  const cv_component *c = &cv->components[i];
  for (int e = c->first; e < c->first + c->count; e++)
    if (cv->mobility[e] > 0) v_push(array, cv->atoms[e], factor, v_load(gradient, e));
}

/* The overlaps within a marginal, filled up to 3 x 3 with the identity. */
KERNEL mat3 k_cv_gram(const cv_layout *cv, k_marginal some, const real *gradient) {
  real m[3][3];
  for (int i = 0; i < 3; i++)
    for (int j = 0; j <= i; j++)
      m[i][j] = m[j][i] = i < some.dims ? k_cv_overlap(cv, some.first + i, some.first + j, gradient)
                                        : r_splat(S(i == j));
  return m_make(v_make(m[0][0], m[0][1], m[0][2]), v_make(m[1][0], m[1][1], m[1][2]),
                v_make(m[2][0], m[2][1], m[2][2]));
}

#endif
