#include "surface/window.h"

#include "base/numeric.h"

window_fes window_make(const cv_grid *grid, int populations, arena *memory) {
  const int cells = grid_size(grid);
  return (window_fes){.level = NEW(memory, float, cells),
                      .field = field_make(grid, memory),
                      .coverage = NEW(memory, unsigned char, cells),
                      .deviations = NEW(memory, float, (cells * populations)),
                      .samples = NEW(memory, float, cells)};
}

double window_height(const window_fes *s, const cv_transform *transforms, int cell) {
  double centre[FESFM_MAX_CVS];
  grid_centre(&s->field.grid, cell, centre);
  return s->level[cell] - transform_log_jacobian(transforms, s->field.grid.dims, centre);
}

double window_height_at(const window_fes *s, const cv_transform *transforms, const double *point) {
  return field_value(&s->field, point, NULL) -
         transform_log_jacobian(transforms, s->field.grid.dims, point);
}

double window_least_height(const window_fes *s, const cv_transform *transforms) {
  return window_height(s, transforms, window_lowest(s, transforms, COVERAGE_WEAK));
}

int window_lowest(const window_fes *s, const cv_transform *transforms, coverage least) {
  int lowest = -1;
  double best = INFINITY;
  for (int cell = 0; cell < grid_size(&s->field.grid); cell++) {
    const double height =
        s->coverage[cell] >= least ? window_height(s, transforms, cell) : INFINITY;
    if (height < best) {
      best = height;
      lowest = cell;
    }
  }
  return lowest;
}

cv_range window_extent(const window_fes *s, const cv_transform *transforms, coverage least,
                       double height) {
  const cv_grid *grid = &s->field.grid;
  const int lowest = window_lowest(s, transforms, least);
  if (lowest < 0) return grid_range(grid);
  cv_range range = range_empty();
  const double top = window_height(s, transforms, lowest) + height;
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double centre[FESFM_MAX_CVS];
    grid_centre(grid, cell, centre);
    if (s->coverage[cell] >= least && window_height(s, transforms, cell) <= top)
      range_include(&range, grid->dims, centre);
  }
  for (int a = 0; a < grid->dims; a++) {
    range.low[a] -= grid->step[a] / 2;
    range.high[a] += grid->step[a] / 2;
  }
  return range;
}

int window_is_sound(const window_fes *s) {
  int most = COVERAGE_NONE;
  for (int cell = 0; cell < grid_size(&s->field.grid); cell++)
    most = s->coverage[cell] > most ? s->coverage[cell] : most;
  return most > COVERAGE_NONE && most <= COVERAGE_SOUND;
}

double window_samples_sum(const window_fes *s) {
  double sum = 0;
  for (int cell = 0; cell < grid_size(&s->field.grid); cell++) sum += s->samples[cell];
  return sum;
}
