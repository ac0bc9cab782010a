/* Drawing walkers back to where they have not been for long. */
#include "base/error.h"
#include "base/numeric.h"
#include "estimate/flatten.h"

fesfm_status flatten_lure(const surface *known, const window_fes *kept, flattening how,
                          arena *memory, cv_field *lure, double *deserted) {
  SCRATCH(scratch);
  const window_fes *last = surface_last(known);
  const cv_grid *grid = &last->field.grid;
  const cv_range range = grid_range(grid);
  const cv_grid coarse = grid_make(known->transforms, known->dims, &range, LURE_CELLS(known->dims));
  const int size = grid_size(grid), parts = grid_size(&coarse);
  float *heights = NEW(&scratch, float, 2 * size + parts);
  double *wanted = NEW(&scratch, double, 2 * parts), all_wanted = 0, all_seen = 0;
  *lure = field_make(&coarse, memory);
  if (scratch.failed || memory->failed) return OUT_OF_MEMORY();
  float *aimed = heights + size, *values = aimed + size;
  double *seen = wanted + parts;
  flatten_aim(known, 1, how, grid, heights, aimed);
  const double lowest = window_least_height(last, known->transforms);
  for (int cell = 0; cell < size; cell++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, cell, s);
    const int part = grid_locate(&coarse, s);
    if (!last->coverage[cell] || part < 0) continue;
    const double share = exp(lowest - window_height(last, known->transforms, cell) - aimed[cell]),
                 fresh = fmax(0, last->samples[cell] - kept->samples[cell]);
    wanted[part] += share;
    all_wanted += share;
    seen[part] += fresh;
    all_seen += fresh;
  }
  *deserted = 0;
  for (int part = 0; part < parts; part++) {
    const double lack = log(DESERTED_SHARE * wanted[part] * all_seen / (seen[part] * all_wanted));
    values[part] = (float)clamp(lack, 0, UNSEEN_RISE);
    if (lack > 0) *deserted += wanted[part] / all_wanted;
  }
  field_set(lure, values);
  return FESFM_OK;
}
