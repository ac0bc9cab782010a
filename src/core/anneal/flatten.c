#include "anneal/flatten.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

/* The bias leaves h^2 / (2 DEPTH) of a height h: 0.5 kT at 8 kT, 2 at 15 and 8 at 31. So walkers
 * pass high barriers, and yet an unbounded CV stays in a finite range. */
#define DEPTH 60.0
#define WALL 128.0 /* kT / 2 at a sixteenth of the range */

static double bias_at(double height, double strength) {
  const double depth = strength * DEPTH, h = clamp(height, 0, depth);
  return depth > 0 ? square(h) / (2 * depth) - h : 0;
}

/* The bias in each cell. Where the measure is less than at the minimum, it is left unflattened:
 * it may vanish, and the bias must not diverge. */
static void aim(const surface *known, double progress, double strength, const cv_grid *grid, float *heights, float *values) {
  double lowest = INFINITY, measure_there = 0, least = INFINITY, s[FESFM_MAX_CVS];
  for (int cell = 0; cell < grid_size(grid); cell++) {
    surface_point point;
    grid_centre(grid, cell, s);
    surface_evaluate(known, progress, s, 0, &point);
    const double log_measure = chart_log_measure(known->charts, known->dims, s);
    heights[cell] = (float)point.level;
    values[cell] = (float)log_measure;
    if (point.level - log_measure >= lowest) continue;
    lowest = point.level - log_measure;
    measure_there = log_measure;
  }
  for (int cell = 0; cell < grid_size(grid); cell++) {
    heights[cell] -= (float)fmax(values[cell], measure_there);
    least = fmin(least, heights[cell]);
  }
  for (int cell = 0; cell < grid_size(grid); cell++) {
    heights[cell] -= (float)least;
    values[cell] = (float)bias_at(heights[cell], strength);
  }
}

/* Takes out what changes from one cell to the next, and leaves a cubic as it is. */
static void smooth(const cv_grid *grid, int axis, const float *values, float *out) {
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double sum = 10 * values[cell];
    for (int direction = -1; direction <= 1; direction += 2) {
      const int next = grid_neighbour(grid, cell, axis, direction);
      const int beyond = grid_neighbour(grid, next < 0 ? cell : next, axis, next < 0 ? -direction : direction);
      sum += 4 * values[next < 0 ? cell : next] - values[beyond < 0 ? next : beyond];
    }
    out[cell] = (float)(sum / 16);
  }
}

fesfm_status flatten(const surface *known, double t, double strength, cv_field *bias) {
  SCRATCH(scratch);
  const cv_grid *grid = &bias->grid;
  float *values = NEW(&scratch, float, grid_size(grid)), *spare = NEW(&scratch, float, grid_size(grid));
  if (scratch.failed) return OUT_OF_MEMORY();
  bias->wall = strength > 0 ? (float)WALL : 0;
  if (!known || strength == 0) return FESFM_OK;
  aim(known, path_progress(&known->path, t), strength, grid, spare, values);
  for (int a = 0; a < grid->dims; a++) {
    smooth(grid, a, values, spare);
    smooth(grid, a, spare, values);
  }
  field_set(bias, values);
  return FESFM_OK;
}

fesfm_status flatten_misfit(const surface *known, int knot, double strength, const cv_field *bias, double *misfit) {
  SCRATCH(scratch);
  const cv_grid *grid = &bias->grid;
  float *heights = NEW(&scratch, float, grid_size(grid)), *values = NEW(&scratch, float, grid_size(grid));
  if (scratch.failed) return OUT_OF_MEMORY();
  aim(known, known->count > 1 ? knot / (known->count - 1.0) : 1, strength, grid, heights, values);
  double total = 0, sum = 0, squares = 0;
  for (int cell = 0; cell < grid_size(grid); cell++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, cell, s);
    const double weight = exp(-(double)heights[cell] - values[cell]), gap = values[cell] - field_value(bias, s, NULL);
    total += weight;
    sum += weight * gap;
    squares += weight * square(gap);
  }
  *misfit = sqrt(fmax(0, squares / total - square(sum / total)));
  return FESFM_OK;
}

/* On a plateau, as where a bond has broken, the range would grow for ever. It stops at some times
 * the width of the relevant region. */
int flatten_range(const surface *known, int knot, cv_range *range) {
  const slice *part = &known->slices[knot];
  const cv_range old = grid_range(&part->field.grid), core = slice_extent(part, known->charts, EVIDENCE_WEAK, RELEVANT_KT);
  const cv_range busy = slice_extent(part, known->charts, EVIDENCE_WEAK, 22);
  *range = slice_extent(part, known->charts, EVIDENCE_WEAK, 30);
  int held = 0;
  for (int a = 0; a < known->dims; a++) {
    const double width = range->high[a] - range->low[a], slack = 1.5 * part->field.grid.step[a];
    const double room = 6 * (core.high[a] - core.low[a]);
    const double least = fmax(known->charts[a].low, core.low[a] - room), most = fmin(known->charts[a].high, core.high[a] + room);
    const int low_held = busy.low[a] < old.low[a] + slack, high_held = busy.high[a] > old.high[a] - slack;
    range->low[a] = fmax(least, range->low[a] - (low_held ? 0.5 : 0.15) * width);
    range->high[a] = fmin(most, range->high[a] + (high_held ? 0.5 : 0.15) * width);
    const double gain = (low_held ? old.low[a] - range->low[a] : 0) + (high_held ? range->high[a] - old.high[a] : 0);
    held |= gain > 0.1 * width || (gain > slack && (range->low[a] == known->charts[a].low || range->high[a] == known->charts[a].high));
  }
  return held;
}
