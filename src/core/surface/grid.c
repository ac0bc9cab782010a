#include "backend/real_double.h"

#include "surface/grid.h"

#include <stddef.h>
#include <string.h>

#include "base/numeric.h"
#include "kernel/field.h"

cv_range range_empty(void) {
  return (cv_range){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

void range_join(cv_range *range, const cv_range *other) {
  for (int a = 0; a < FESFM_MAX_CVS; a++) {
    range->low[a] = fmin(range->low[a], other->low[a]);
    range->high[a] = fmax(range->high[a], other->high[a]);
  }
}

void range_include(cv_range *range, int dims, const double *s) {
  for (int a = 0; a < dims; a++) {
    range->low[a] = fmin(range->low[a], s[a]);
    range->high[a] = fmax(range->high[a], s[a]);
  }
}

cv_grid grid_make(const cv_transform *transforms, int dims, const cv_range *range, int cells) {
  cv_grid grid = {.dims = dims, .cells = {1, 1, 1}, .step = {1, 1, 1}};
  for (int a = 0; a < dims; a++) {
    const cv_transform *c = &transforms[a];
    double low = fmax(range->low[a], c->low), high = fmin(range->high[a], c->high);
    if (c->periodic || c->confined == CONFINED_BOTH || !(high > low)) {
      low = isfinite(c->low) ? c->low : fmin(fmin(range->low[a], c->high), 0) - 1;
      high = isfinite(c->high) ? c->high : fmax(fmax(range->high[a], c->low), 0) + 1;
    }
    grid.cells[a] = cells;
    grid.periodic[a] = c->periodic;
    grid.low[a] = low;
    grid.step[a] = (high - low) / cells;
  }
  return grid;
}

int grid_is_sound(const cv_grid *grid) {
  for (int a = 0; a < grid->dims; a++)
    if (!(grid->cells[a] >= 2 * FIELD_MARGIN && grid->step[a] > 1e-30 &&
          grid->step[a] + fabs(grid->low[a]) < 1e30))
      return 0;
  return 1;
}

cv_range grid_range(const cv_grid *grid) {
  cv_range range;
  for (int a = 0; a < FESFM_MAX_CVS; a++) {
    range.low[a] = grid->low[a];
    range.high[a] = grid->low[a] + grid->cells[a] * grid->step[a];
  }
  return range;
}

double grid_cell_volume(const cv_grid *grid) {
  return grid->step[0] * grid->step[1] * grid->step[2];
}

static int stride_of(const cv_grid *grid, int axis) {
  return (axis < 1 ? grid->cells[1] : 1) * (axis < 2 ? grid->cells[2] : 1);
}

int grid_place(const cv_grid *grid, int index, int axis) { /* it divides no more than it must */
  if (axis < grid->dims - 1) index /= stride_of(grid, axis);
  return axis > 0 ? index % grid->cells[axis] : index;
}

void grid_centre(const cv_grid *grid, int index, double *s) {
  for (int a = 0; a < grid->dims; a++)
    s[a] = grid->low[a] + (grid_place(grid, index, a) + 0.5) * grid->step[a];
}

int grid_neighbour(const cv_grid *grid, int index, int axis, int direction) {
  const int n = grid->cells[axis], next = grid_place(grid, index, axis) + direction;
  if (next >= 0 && next < n) return index + direction * stride_of(grid, axis);
  return grid->periodic[axis] ? index - direction * (n - 1) * stride_of(grid, axis) : -1;
}

int grid_locate(const cv_grid *grid, const double *s) {
  double offset[FESFM_MAX_CVS];
  return (int)k_grid_locate(grid, s, offset);
}

int field_size(const cv_grid *grid) {
  int size = 1;
  for (int a = 0; a < grid->dims; a++) size *= grid->cells[a] + 2 * FIELD_MARGIN;
  return size;
}

cv_field field_make(const cv_grid *grid, arena *memory) {
  return (cv_field){*grid, NEW(memory, float, field_size(grid)), 0};
}

static int padded_stride(const cv_grid *grid, int axis) {
  int stride = 1;
  for (int a = axis + 1; a < grid->dims; a++) stride *= grid->cells[a] + 2 * FIELD_MARGIN;
  return stride;
}

static int padded_index(const cv_grid *grid, int cell) {
  int index = 0;
  for (int a = 0; a < grid->dims; a++)
    index = index * (grid->cells[a] + 2 * FIELD_MARGIN) + grid_place(grid, cell, a) + FIELD_MARGIN;
  return index;
}

/* Fills the margin beyond the outer cell `end` of a line. It wraps round a period, and else goes on
 * as a parabola, so that a field is as good in its outer cells as elsewhere. */
static void fill_margin(float *end, ptrdiff_t outwards, int period) {
  for (float *p = end + outwards; p != end + (1 + FIELD_MARGIN) * outwards; p += outwards)
    *p = period ? p[-period * outwards] : 3 * (p[-outwards] - p[-2 * outwards]) + p[-3 * outwards];
}

void field_set(cv_field *field, const float *values) {
  const cv_grid *g = &field->grid;
  const int size = field_size(g);
  memset(field->padded, 0, (size_t)size * sizeof *field->padded);
  for (int cell = 0; cell < grid_size(g); cell += g->cells[g->dims - 1])
    memcpy(field->padded + padded_index(g, cell), values + cell,
           (size_t)g->cells[g->dims - 1] * sizeof *values);
  for (int a = 0; a < g->dims; a++) {
    const int stride = padded_stride(g, a), n = g->cells[a], period = g->periodic[a] * n;
    for (int plane = 0; plane < size; plane += stride * (n + 2 * FIELD_MARGIN))
      for (int line = plane; line < plane + stride; line++) {
        fill_margin(field->padded + line + FIELD_MARGIN * stride, -stride, period);
        fill_margin(field->padded + line + (FIELD_MARGIN + n - 1) * stride, stride, period);
      }
  }
}

double field_at(const cv_field *field, int cell) {
  return field->padded[padded_index(&field->grid, cell)];
}

double field_value(const cv_field *field, const double *s, double *gradient) {
  double unused[FESFM_MAX_CVS];
  return k_field(field, s, gradient ? gradient : unused);
}
