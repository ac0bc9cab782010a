/* The passes of a CV of many atoms, forward to its value and back to its gradient.
 *
 * Whoever includes this holds the atoms and finds their pairs. It defines the functions that are
 * declared here, and k_shells, with these members:
 *
 *   shell, cell                      the layout and the box
 *   centres                          how many it holds; they have the first rows of the arrays
 *   moments, own, averaged, values   arrays; the middle two only for an average
 *   swell                            gets V ds/dV at fixed distances
 */
#ifndef FESFM_KERNEL_SHELL_FLOW_H
#define FESFM_KERNEL_SHELL_FLOW_H

#include "kernel/shell_value.h"

/* Sets the moments of each centre, or adds all to one row if they are global. */
KERNEL void k_shells_sum(k_shells *s, shell_form form, const real *others, real *moments);
/* Adds to the gradient, as k_pair_pull does for each pair, and returns that function's sum. */
KERNEL real k_shells_pull(k_shells *s, shell_form form, const real *others, const real *rates);
/* From the origin of a region to a centre; and adds to the gradient by that vector. */
KERNEL vec3 k_shells_arm(const k_shells *s, int centre);
KERNEL void k_shells_push(k_shells *s, int centre, vec3 gradient);
/* Among ranks: gives each the rows of its neighbours; sums numbers; finds the largest. */
KERNEL void k_shells_share(k_shells *s, real *rows);
KERNEL void k_shells_total(k_shells *s, real *numbers, int count);
KERNEL real k_shells_most(k_shells *s, real number);

KERNEL real k_shells_global(k_shells *s) {
  const shell_layout *h = s->shell;
  real value;
  if (h->form == SHELL_CONTACTS || h->form == SHELL_OVERLAP) { /* linear, so one pass gives both */
    s->moments[0] = r_splat(S(h->scale));
    value = k_shells_pull(s, h->form, NULL, s->moments);
    k_shells_total(s, &value, 1);
    return value;
  }
  k_shells_sum(s, h->form, NULL, s->moments);
  k_shells_total(s, s->moments, h->width);
  value = h->form == SHELL_RADIAL ? k_pair_entropy(h, s->cell, s->moments, &s->swell)
                                  : k_order(h, s->moments);
  k_shells_pull(s, h->form, NULL, s->moments);
  return value;
}

/* Each row plus the weighted rows of its neighbours. This map is its own transpose. */
KERNEL void k_shells_average(k_shells *s, real *rows, real *sums) {
  k_shells_share(s, rows);
  k_shells_sum(s, SHELL_AVERAGE, rows, sums);
  for (int k = 0; k < s->centres * s->shell->width; k++) sums[AT(k)] += rows[AT(k)];
}

/* Sets the value of each centre. */
KERNEL void k_shells_forward(k_shells *s) {
  const shell_layout *h = s->shell;
  if (h->form != SHELL_PRESENCE) k_shells_sum(s, h->form, NULL, s->moments);
  for (int i = 0; i < s->centres && h->is_averaged; i++) {
    const real inverse = k_inverse_weight(h, s->moments + AT(i * h->width));
    for (int k = i * h->width; k < (i + 1) * h->width; k++)
      s->own[AT(k)] = k % h->width < h->width - 1 ? s->moments[AT(k)] * inverse : r_splat(1);
  }
  if (h->is_averaged) k_shells_average(s, s->own, s->averaged);
  for (int i = 0; i < s->centres; i++) {
    real *row = (h->is_averaged ? s->averaged : s->moments) + AT(i * h->width);
    s->values[AT(i)] =
        h->form == SHELL_PRESENCE ? k_presence(h, k_shells_arm(s, i), row) : k_atom_value(h, row);
  }
}

/* Returns the CV, and replaces each value by the derivative by it. */
KERNEL real k_shells_reduce(k_shells *s) {
  const shell_layout *h = s->shell;
  real sum = r_splat(0);
  if (h->reduction == REDUCE_EXTREME) {
    const real top = k_shells_most(s, k_top(s->centres, S(h->sharpness), s->values));
    sum = k_exponentials(s->centres, S(h->sharpness), top, s->values);
    k_shells_total(s, &sum, 1);
    k_rescale(s->centres, S(1) / sum, s->values);
    return (top + r_log(sum)) * S(1 / h->sharpness);
  }
  for (real *value = s->values; value < s->values + AT(s->centres); value += STRIDE) {
    const k_curve line = {S(h->scale) * *value, r_splat(S(h->scale)), r_splat(0)},
                  term = h->reduction == REDUCE_COUNT ? k_counts(h, *value) : line;
    sum += term.value;
    *value = term.slope;
  }
  k_shells_total(s, &sum, 1);
  return sum;
}

/* From those derivatives to the gradient. */
KERNEL void k_shells_backward(k_shells *s) {
  const shell_layout *h = s->shell;
  for (int i = 0; i < s->centres; i++)
    k_rescale(h->width, s->values[AT(i)],
              (h->is_averaged ? s->averaged : s->moments) + AT(i * h->width));
  if (h->is_averaged) {
    k_shells_pull(s, SHELL_AVERAGE, s->own, s->averaged);
    k_shells_average(s, s->averaged, s->own);
    for (int i = 0; i < s->centres; i++)
      k_unweigh(h, s->own + AT(i * h->width), s->moments + AT(i * h->width));
  }
  if (h->form != SHELL_PRESENCE) k_shells_pull(s, h->form, NULL, s->moments);
  else
    for (int i = 0; i < s->centres; i++) k_shells_push(s, i, v_load(s->moments, i));
}

KERNEL real k_shells_evaluate(k_shells *s) {
  if (s->shell->is_global) return k_shells_global(s);
  k_shells_forward(s);
  const real value = k_shells_reduce(s);
  k_shells_backward(s);
  return value;
}

/* The reals of the arrays, for so many atoms. */
KERNEL size_t k_shells_room(const shell_layout *h, int atoms) {
  return h->is_global ? (size_t)h->width
                      : (size_t)atoms * ((h->is_averaged ? 3 : 1) * h->width + 1);
}

KERNEL void k_shells_lay_out(k_shells *s, int atoms, real *room) {
  const size_t rows = s->shell->is_global ? 0 : (size_t)atoms;
  s->values = room;
  s->moments = room + AT(rows);
  s->own = s->shell->is_averaged ? s->moments + AT(rows * s->shell->width) : s->moments;
  s->averaged = s->shell->is_averaged ? s->own + AT(rows * s->shell->width) : s->moments;
}

#endif
