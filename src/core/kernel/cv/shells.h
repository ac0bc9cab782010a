/* A CV of many atoms, from all their pairs; m = 1. The walkers of a SIMD batch have no list in
 * common. */
#ifndef FESFM_KERNEL_CV_SHELLS_H
#define FESFM_KERNEL_CV_SHELLS_H

#include "kernel/cv_point.h"
#include "kernel/shell_pair.h"

typedef struct k_shells {
  vec3 origin, origin_gradient; /* of a region */
  real swell, *moments, *own, *averaged, *values;
  const shell_layout *shell;
  const k_cell *cell;
  const k_cv_input *in;
  int centres;
} k_shells;

#include "kernel/shell_flow.h"

/* Calls k_pair_pull if `sum` is given, else k_pair_add. */
OUTLINED void k_all_pairs(const k_shells *s, shell_form form, const real *others, real *rows,
                          real *sum) {
  const shell_layout *h = s->shell;
  const k_cv_input in = *s->in;
  const scalar reach = S(k_shell_reach(h));
  const k_cell cell = *in.cell;
  for (int i = 0; i < s->centres; i++) {
    real *row = rows + (h->is_global ? 0 : AT(i * h->width));
    const vec3 centre = v_load(in.x, in.atoms[i]);
    for (int j = h->is_global && i > h->second_start ? i : h->second_start; j < in.component->count;
         j++) {
      const vec3 d = k_wrap(&cell, v_sub(v_load(in.x, in.atoms[j]), centre));
      if (j == i || !r_any(v_dot(d, d) < reach * reach)) continue;
      const real *other = form == SHELL_AVERAGE ? others + AT(j * h->width) : row;
      if (!sum) {
        k_pair_add(h, form, d, other, row);
        continue;
      }
      const vec3 pull = k_pair_pull(h, form, d, other, row, sum);
      v_push(in.gradient, i, r_splat(-1), pull);
      v_push(in.gradient, j, r_splat(1), pull);
    }
  }
}

KERNEL void k_shells_sum(k_shells *s, shell_form form, const real *others, real *moments) {
  for (int k = 0; k < (s->shell->is_global ? 1 : s->centres) * s->shell->width; k++)
    moments[AT(k)] = r_splat(0);
  k_all_pairs(s, form, others, moments, NULL);
}

KERNEL real k_shells_pull(k_shells *s, shell_form form, const real *others, const real *rates) {
  real sum = r_splat(0);
  k_all_pairs(s, form, others, (real *)rates, &sum);
  return sum;
}

KERNEL vec3 k_shells_arm(const k_shells *s, int centre) {
  return k_region_arm(s->shell, s->cell, s->origin, v_load(s->in->x, s->in->atoms[centre]));
}

KERNEL void k_shells_push(k_shells *s, int centre, vec3 gradient) {
  v_store(s->in->gradient, centre, gradient);
  s->origin_gradient = v_sub(s->origin_gradient, gradient);
}

/* There is one rank. */
KERNEL void k_shells_share(k_shells *s, real *rows) { (void)s, (void)rows; }
KERNEL void k_shells_total(k_shells *s, real *numbers, int count) {
  (void)s, (void)numbers, (void)count;
}
KERNEL real k_shells_most(k_shells *s, real number) { return (void)s, number; }

KERNEL real k_shells_of_all_pairs(const k_cv_input *in) {
  const cv_component *c = in->component;
  const int first = c->shell.first_end,
            anchors = c->shell.form == SHELL_PRESENCE ? c->count - first : 0;
  const double *shares = in->cv->shares + c->first + first;
  k_shells s = {v_splat_double(c->shell.origin),
                v_zero(),
                r_splat(0),
                NULL,
                NULL,
                NULL,
                NULL,
                &c->shell,
                in->cell,
                in,
                first};
  k_shells_lay_out(&s, first, in->work);
  if (anchors) s.origin = v_add(s.origin, k_cv_centre(in->x, in->atoms + first, shares, anchors));
  v_clear(in->gradient, c->count);
  const real value = k_shells_evaluate(&s);
  for (int k = 0; k < anchors; k++)
    v_push(in->gradient, first + k, r_splat(S(shares[k])), s.origin_gradient);
  return value;
}

/* A length over which the terms change much. */
KERNEL scalar k_shell_grain(const shell_layout *h) {
  return S(h->sigma > 0 ? h->sigma : h->radius / h->power);
}

OUTLINED k_cv_point k_cv_shells(k_cv_input in) {
  const cv_component *c = in.component;
#ifdef REAL_IS_DOUBLE
  const real value =
      c->host ? c->host->evaluate(c->host, in.x, in.gradient) : k_shells_of_all_pairs(&in);
#else
  const real value = k_shells_of_all_pairs(&in);
#endif
  return k_cv_point_of(value, r_sqrt(v_squares(in.gradient, c->count)) * k_shell_grain(&c->shell));
}

#endif
