#include "estimate/complete.h"

#include "base/error.h"
#include "base/numeric.h"

/* Gives the cells without coverage the mean of their neighbours, layer by layer, and then a rise.
 */
static fesfm_status extend(const window_fes *part, double *values) {
  SCRATCH(scratch);
  const cv_grid *grid = &part->field.grid;
  int *queue = NEW(&scratch, int, grid_size(grid)), *layer = NEW(&scratch, int, grid_size(grid)),
      count = 0;
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int cell = 0; cell < grid_size(grid); cell++)
    if (part->coverage[cell]) layer[queue[count++] = cell] = 1;
  for (int k = 0; k < count; k++) {
    const int cell = queue[k];
    double sum = 0, known = 0;
    for (int side = 0; side < 2 * grid->dims; side++) {
      const int next = grid_neighbour(grid, cell, side / 2, side % 2 ? 1 : -1);
      if (next < 0) continue;
      if (layer[next] == 0) layer[queue[count++] = next] = layer[cell] + 1;
      if (layer[next] >= layer[cell]) continue;
      sum += values[next];
      known++;
    }
    if (known > 0) values[cell] = sum / known;
  }
  for (int cell = 0; cell < grid_size(grid); cell++)
    values[cell] += UNSEEN_RISE * clamp((layer[cell] - 2) / (UNSEEN_WIDTH * grid->cells[0]), 0, 1);
  return FESFM_OK;
}

fesfm_status window_complete(const cv_field *bias, const cv_transform *transforms, window_fes *out,
                             double *weak_mass) {
  SCRATCH(scratch);
  const cv_grid *grid = &out->field.grid;
  double *biased = NEW(&scratch, double, grid_size(grid)), mass = 0, weak = 0;
  if (!biased) return OUT_OF_MEMORY();
  const double lowest = window_least_height(out, transforms);
  for (int cell = 0; cell < grid_size(grid); cell++) {
    if (!out->coverage[cell]) continue;
    double centre[FESFM_MAX_CVS];
    grid_centre(grid, cell, centre);
    const double own = exp(transform_log_mean_jacobian(transforms, grid->dims, centre, grid->step) -
                           out->level[cell] + lowest);
    mass += own;
    weak += out->coverage[cell] == COVERAGE_WEAK ? own : 0;
    biased[cell] = out->level[cell] + field_at(bias, cell);
  }
  *weak_mass = weak / mass;
  TRY(extend(out, biased));
  const double shift = log(mass * grid_cell_volume(grid)) - lowest;
  for (int cell = 0; cell < grid_size(grid); cell++)
    out->level[cell] = (float)(biased[cell] - field_at(bias, cell) + shift);
  field_set(&out->field, out->level);
  return FESFM_OK;
}
