#include "backend/real_double.h"

#include "surface/grid.h"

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

static int margin_of(const cv_grid *grid, int axis) { return axis < grid->dims ? FIELD_MARGIN : 0; }

int field_size(const cv_grid *grid) {
  int size = 1;
  for (int a = 0; a < grid->dims; a++) size *= grid->cells[a] + 2 * FIELD_MARGIN;
  return size;
}

cv_field field_make(const cv_grid *grid, arena *memory) {
  return (cv_field){*grid, NEW(memory, float, field_size(grid)), 0};
}

/* The cell whose value a place in the margin takes: by wrapping, or by reflection. */
static int source_of(const cv_grid *grid, int axis, int place) {
  const int n = grid->cells[axis];
  if (grid->periodic[axis]) return (place + n) % n;
  return place < 0 ? -1 - place : place >= n ? 2 * n - 1 - place : place;
}

void field_set(cv_field *field, const float *values) {
  const cv_grid *g = &field->grid;
  float *out = field->padded;
  for (int i = -margin_of(g, 0); i < g->cells[0] + margin_of(g, 0); i++)
    for (int j = -margin_of(g, 1); j < g->cells[1] + margin_of(g, 1); j++)
      for (int k = -margin_of(g, 2); k < g->cells[2] + margin_of(g, 2); k++)
        *out++ = values[(source_of(g, 0, i) * g->cells[1] + source_of(g, 1, j)) * g->cells[2] +
                        source_of(g, 2, k)];
}

double field_at(const cv_field *field, int cell) {
  int index = 0;
  for (int a = 0; a < field->grid.dims; a++)
    index = index * (field->grid.cells[a] + 2 * FIELD_MARGIN) + grid_place(&field->grid, cell, a) +
            FIELD_MARGIN;
  return field->padded[index];
}

double field_value(const cv_field *field, const double *s, double *gradient) {
  double unused[FESFM_MAX_CVS];
  return k_field(field, s, gradient ? gradient : unused);
}
