#include "surface/slice.h"

#include "base/numeric.h"

slice slice_make(const cv_grid *grid, int populations, arena *memory) {
  const int cells = grid_size(grid);
  return (slice){.level = NEW(memory, float, cells),
                 .field = field_make(grid, memory),
                 .evidence = NEW(memory, unsigned char, cells),
                 .replicas = NEW(memory, float, (cells * populations))};
}

double slice_height(const slice *s, const chart *charts, int cell) {
  double centre[FESFM_MAX_CVS];
  grid_centre(&s->field.grid, cell, centre);
  return s->level[cell] - chart_log_measure(charts, s->field.grid.dims, centre);
}

int slice_lowest(const slice *s, const chart *charts, evidence least) {
  int lowest = -1;
  double best = INFINITY;
  for (int cell = 0; cell < grid_size(&s->field.grid); cell++) {
    const double height = s->evidence[cell] >= least ? slice_height(s, charts, cell) : INFINITY;
    if (height < best) {
      best = height;
      lowest = cell;
    }
  }
  return lowest;
}

cv_range slice_extent(const slice *s, const chart *charts, evidence least, double ceiling) {
  const cv_grid *grid = &s->field.grid;
  const int lowest = slice_lowest(s, charts, least);
  if (lowest < 0) return grid_range(grid);
  cv_range range = range_empty();
  const double top = slice_height(s, charts, lowest) + ceiling;
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double centre[FESFM_MAX_CVS];
    grid_centre(grid, cell, centre);
    if (s->evidence[cell] >= least && slice_height(s, charts, cell) <= top)
      range_include(&range, grid->dims, centre);
  }
  for (int a = 0; a < grid->dims; a++) {
    range.low[a] -= grid->step[a] / 2;
    range.high[a] += grid->step[a] / 2;
  }
  return range;
}

int slice_is_sound(const slice *s) {
  int most = EVIDENCE_NONE;
  for (int cell = 0; cell < grid_size(&s->field.grid); cell++)
    most = s->evidence[cell] > most ? s->evidence[cell] : most;
  return most > EVIDENCE_NONE && most <= EVIDENCE_SOUND;
}
