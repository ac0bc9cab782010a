/* Smooth functions of the CVs, from values on a grid. */
#ifndef FESFM_KERNEL_FIELD_H
#define FESFM_KERNEL_FIELD_H

#include "kernel/layout/field.h"
#include "kernel/vec3.h"

/* Catmull-Rom: the weights of four equally spaced values, and their derivatives, at the fraction f
 * of the way from the second to the third. */
KERNEL void k_cubic(real f, real *weight, real *slope) {
  weight[0] = f * (S(-0.5) + f * (S(1) - S(0.5) * f));
  weight[1] = S(1) + f * f * (S(-2.5) + S(1.5) * f);
  weight[2] = f * (S(0.5) + f * (S(2) - S(1.5) * f));
  weight[3] = f * f * (S(-0.5) + S(0.5) * f);
  slope[0] = S(-0.5) + f * (S(2) - S(1.5) * f);
  slope[1] = f * (S(-5) + S(4.5) * f);
  slope[2] = S(0.5) + f * (S(4) - S(4.5) * f);
  slope[3] = f * (S(-1) + S(1.5) * f);
}

/* s along an axis, counted in cells and held within the grid, even if it is NaN. `excess` is what
 * that took off. */
KERNEL real k_grid_coordinate(const cv_grid *grid, int a, real s, real *excess) {
  const scalar cells = S(grid->cells[a]);
  real u = (s - S(grid->low[a])) * S(1 / grid->step[a]);
  if (grid->periodic[a]) u -= cells * r_floor(u * (S(1) / cells));
  const real held = r_min(r_max(u, r_splat(0)), r_splat(cells));
  *excess = u - held;
  return held;
}

/* The index of the cell that holds s, or -1, and where s lies from its centre, in cells. */
KERNEL real k_grid_locate(const cv_grid *grid, const real *s, real *offset) {
  real index = r_splat(0), outside = r_splat(0);
  for (int a = 0; a < grid->dims; a++) {
    real excess;
    const real u = k_grid_coordinate(grid, a, s[a], &excess);
    const real cell = r_min(r_floor(u), r_splat(S(grid->cells[a] - 1)));
    offset[a] = u - cell - S(0.5);
    index = index * S(grid->cells[a]) + cell;
    outside += r_abs(excess);
  }
  return r_select(outside < S(1e-3), index, r_splat(-1)); /* leaves room for rounding at the ends */
}

/* Interpolates along the last axis. `sum` is the value, then the slopes from this axis on. */
KERNEL void k_field_line(const float *values, real index, const real *weight, const real *slope,
                         real *sum) {
  sum[0] = sum[1] = r_splat(0);
  for (int k = 0; k < 4; k++) {
    const real v = r_gather(values + k, index);
    sum[0] += weight[k] * v;
    sum[1] += slope[k] * v;
  }
}

/* Adds term k of the interpolation along an outer axis, from the `inner` sums of `axes` others. */
KERNEL void k_field_fold(int k, int axes, const real *inner, const real *weight, const real *slope,
                         real *sum) {
  if (k == 0)
    for (int a = 0; a < axes + 2; a++) sum[a] = r_splat(0);
  sum[0] += weight[k] * inner[0];
  sum[1] += slope[k] * inner[0];
  for (int a = 0; a < axes; a++) sum[2 + a] += weight[k] * inner[1 + a];
}

KERNEL real k_field_in(int dims, const cv_field *field, const real *s, real *gradient) {
  const cv_grid *grid = &field->grid;
  real weight[FESFM_MAX_CVS][4], slope[FESFM_MAX_CVS][4], excess[FESFM_MAX_CVS], index = r_splat(0);
  for (int a = 0; a < dims; a++) {
    const real u = k_grid_coordinate(grid, a, s[a], &excess[a]) + (S(FIELD_MARGIN) - S(1.5));
    const real first = r_floor(u);
    k_cubic(u - first, weight[a], slope[a]);
    index = index * S(grid->cells[a] + 2 * FIELD_MARGIN) + first;
  }
  const int row = grid->cells[dims - 1] + 2 * FIELD_MARGIN;
  real line[2], plane[3], sum[4] = {r_splat(0), r_splat(0), r_splat(0), r_splat(0)};
  if (dims == 1) k_field_line(field->padded, index, weight[0], slope[0], sum);
  for (int i = 0; i < 4 && dims == 2; i++) {
    k_field_line(field->padded + i * row, index, weight[1], slope[1], line);
    k_field_fold(i, 1, line, weight[0], slope[0], sum);
  }
  for (int i = 0; i < 4 && dims == 3; i++) {
    for (int j = 0; j < 4; j++) {
      const int start = (i * (grid->cells[1] + 2 * FIELD_MARGIN) + j) * row;
      k_field_line(field->padded + start, index, weight[2], slope[2], line);
      k_field_fold(j, 1, line, weight[1], slope[1], plane);
    }
    k_field_fold(i, 2, plane, weight[0], slope[0], sum);
  }
  for (int a = 0; a < dims; a++) { /* off the grid, only the wall has a slope */
    const real rise = S(field->wall / ((double)grid->cells[a] * grid->cells[a])) * excess[a];
    sum[0] += rise * excess[a];
    gradient[a] =
        (r_only(r_abs(excess[a]) <= S(0), sum[1 + a]) + S(2) * rise) * S(1 / grid->step[a]);
  }
  return sum[0];
}

/* The value at s. Fills its gradient. */
OUTLINED real k_field(const cv_field *field, const real *s, real *gradient) {
  if (field->grid.dims == 1) return k_field_in(1, field, s, gradient);
  return field->grid.dims == 2 ? k_field_in(2, field, s, gradient)
                               : k_field_in(3, field, s, gradient);
}

OUTLINED real k_mixed_fields(const cv_field *fields, int count, const bias_shares *shares,
                             const real *s, real *gradient) {
  real values[MAX_MARGINALS], least = r_splat(S(1e30)), sum = r_splat(0), total = r_splat(0);
  for (int m = 0; m < count; m++) {
    values[m] = k_field(fields + m, s + m, gradient + m);
    least = r_min(least, values[m]);
    sum += S(shares->own[m]) * values[m];
  }
  for (int m = 0; m < count; m++)
    total += values[m] = r_exp(r_max(S(shares->mixed) * (least - values[m]), r_splat(-60)));
  const real scale = S(shares->mixed) * r_inverse(total);
  for (int m = 0; m < count; m++) gradient[m] *= S(shares->own[m]) + scale * values[m];
  return sum + S(shares->mixed) * least - r_log(total * S(1.0 / count));
}

/* The bias of `count` marginals at s. Fills its gradient. */
KERNEL real k_bias(const cv_field *fields, int count, const bias_shares *shares, const real *s,
                   real *gradient) {
  return count == 1 ? k_field(fields, s, gradient)
                    : k_mixed_fields(fields, count, shares, s, gradient);
}

#endif
