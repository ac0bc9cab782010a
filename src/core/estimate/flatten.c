#include "estimate/flatten.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

/* What the bias leaves of a height h: nothing where F is sought; 1 kT from there up to the
 * pass between the basins; and then a parabola that reaches 8 kT after another 20. So walkers look
 * over high barriers, and yet an unbounded CV stays in a finite range. */
static double bias_at(double height, flattening how) {
  if (how.strength == 0) return 0;
  const double start = how.pass - BIAS_TAIL_OVERLAP,
               h = fmin(height / how.strength, start + BIAS_TAIL),
               step = clamp((h - BIAS_STEP_START - how.height) / BIAS_STEP_WIDTH, 0, 1);
  return how.strength *
         (square(step) * (3 - 2 * step) + square(fmax(h - start, 0)) / (2 * BIAS_TAIL) - h);
}

/* A wall stops a walker within a few steps. A softer one would lose walkers wherever F falls
 * steeply off the grid. */
static double wall_of(const cv_grid *grid, flattening how) {
  double wall = INFINITY;
  for (int a = 0; a < grid->dims; a++)
    if (!grid->periodic[a])
      wall =
          fmin(wall, square(grid->cells[a] * grid->step[a] / (WALL_STRIDES * how.strides[a])) / 2);
  return log_mix(
      SOFTEST_WALL,
      clamp(fmax(isfinite(wall) ? wall : 0, how.least_wall), SOFTEST_WALL, STIFFEST_WALL),
      how.strength);
}

/* Where the Jacobian is less than at the minimum, it is left unflattened:
 * it may vanish, and the bias must not diverge. */
void flatten_aim(const surface *known, double progress, flattening how, const cv_grid *grid,
                 float *heights, float *values) {
  const double scale = how.tempering > 0 ? how.tempering : 1;
  double lowest = INFINITY, jacobian_there = 0, least = INFINITY, s[FESFM_MAX_CVS];
  for (int cell = 0; cell < grid_size(grid); cell++) {
    surface_point point;
    grid_centre(grid, cell, s);
    surface_evaluate(known, how.tempering > 0 ? 1 : progress, s, 0, &point);
    const double log_jacobian = transform_log_jacobian(known->transforms, known->dims, s);
    heights[cell] = (float)point.level;
    values[cell] = (float)log_jacobian;
    if (point.level - log_jacobian >= lowest) continue;
    lowest = point.level - log_jacobian;
    jacobian_there = log_jacobian;
  }
  for (int cell = 0; cell < grid_size(grid); cell++) {
    heights[cell] -= (float)fmax(values[cell], jacobian_there);
    least = fmin(least, heights[cell]);
  }
  for (int cell = 0; cell < grid_size(grid); cell++) {
    heights[cell] -= (float)least;
    grid_centre(grid, cell, s);
    const double lure = how.lure ? how.strength * field_value(how.lure, s, NULL) : 0;
    values[cell] = (float)(scale * (bias_at(heights[cell], how) - lure));
    heights[cell] *= (float)scale;
  }
}

/* The value that many steps along an axis. Past an end, the values go on by reflection in the last
 * point, which keeps a slope. */
static double value_along(const cv_grid *grid, const float *values, int cell, int axis, int steps) {
  const int n = grid->cells[axis], place = grid_place(grid, cell, axis),
            stride = grid_neighbour(grid, 0, axis, 1), far = place + steps,
            end = far < 0 ? 0 : n - 1;
  const float *line = values + cell - place * stride;
  if (grid->periodic[axis]) return line[(far + n) % n * stride];
  return far >= 0 && far < n ? line[far * stride]
                             : 2 * line[end * stride] - line[(2 * end - far) * stride];
}

/* Takes out what changes within `width` cells, and leaves a cubic as it is. */
static void smooth(const cv_grid *grid, int width, float *values, float *spare) {
  for (int pass = 0; pass < 2 * grid->dims; pass++) {
    const float *in = pass % 2 ? spare : values;
    for (int cell = 0; cell < grid_size(grid); cell++) {
      double sum = 10 * in[cell];
      for (int direction = -1; direction <= 1; direction += 2)
        sum += 4 * value_along(grid, in, cell, pass / 2, direction * width) -
               value_along(grid, in, cell, pass / 2, 2 * direction * width);
      (pass % 2 ? values : spare)[cell] = (float)(sum / 16);
    }
  }
}

/* The rms difference of a bias from the one aimed at, where that would take the walkers. */
static double misfit_of(const cv_grid *grid, const float *heights, const float *aimed,
                        const float *bias) {
  weighted_sums gaps = {0};
  for (int cell = 0; cell < grid_size(grid); cell++)
    weighted_add(&gaps, exp(-(double)heights[cell] - aimed[cell]), aimed[cell] - bias[cell]);
  return weighted_spread(gaps);
}

/* Noise makes a bias rough, and it has a kink where the samples end. Walkers are rejected there. So
 * it is smoothed over a few of their steps, as long as it still flattens. */
fesfm_status flatten(const surface *known, double t, flattening how, cv_field *bias) {
  SCRATCH(scratch);
  const cv_grid *grid = &bias->grid;
  const int size = grid_size(grid);
  float *heights = NEW(&scratch, float, 4 * size);
  if (!heights) return OUT_OF_MEMORY();
  float *aimed = heights + size, *values = aimed + size, *spare = values + size;
  bias->wall = how.strength > 0 ? (float)wall_of(grid, how) : 0;
  if (!known || how.strength == 0) return FESFM_OK;
  flatten_aim(known, path_progress(&known->path, t), how, grid, heights, aimed);
  memcpy(values, aimed, (size_t)size * sizeof *values);
  double widest = 1;
  for (int a = 0; a < grid->dims; a++)
    widest = fmax(widest, fmin(SMOOTHING_STEPS * how.strides[a] / grid->step[a],
                               grid->cells[a] * MOST_SMOOTHING));
  for (int width = 1; width <= widest; width *= 2) {
    smooth(grid, width, values, spare);
    if (width > 1 && !(misfit_of(grid, heights, aimed, values) < SMOOTHING_SLACK)) break;
    field_set(bias, values);
  }
  return FESFM_OK;
}

fesfm_status flatten_misfit(const surface *known, int window, flattening how, const cv_field *bias,
                            double *misfit) {
  SCRATCH(scratch);
  const cv_grid *grid = &bias->grid;
  const int size = grid_size(grid);
  float *heights = NEW(&scratch, float, 3 * size);
  if (!heights) return OUT_OF_MEMORY();
  float *aimed = heights + size, *values = aimed + size;
  flatten_aim(known, known->count > 1 ? window / (known->count - 1.0) : 1, how, grid, heights,
              aimed);
  for (int cell = 0; cell < size; cell++) values[cell] = (float)field_at(bias, cell);
  *misfit = misfit_of(grid, heights, aimed, values);
  return FESFM_OK;
}

double flatten_tempering_misfit(const surface *known, double ratio) {
  const window_fes *hot = known->windows, *last = surface_last(known);
  weighted_sums gaps = {0};
  for (int cell = 0; cell < grid_size(&hot->field.grid); cell++) {
    double s[FESFM_MAX_CVS];
    grid_centre(&hot->field.grid, cell, s);
    const int cold = grid_locate(&last->field.grid, s);
    if (cold < 0 || !hot->coverage[cell]) continue;
    weighted_add(&gaps, last->samples[cold], hot->level[cell] - ratio * last->level[cold]);
  }
  return gaps.weight > 0 ? weighted_spread(gaps) : INFINITY;
}
