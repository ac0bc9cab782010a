/* How high the walkers must look to get from one basin to another. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "estimate/flatten.h"

/* Whether all relevant cells can be reached from the lowest without passing `top`. */
static int is_joined(const window_fes *part, const double *heights, int lowest, double top,
                     int *queue, char *seen) {
  const cv_grid *grid = &part->field.grid;
  int count = 0;
  memset(seen, 0, (size_t)grid_size(grid));
  seen[queue[count++] = lowest] = 1;
  for (int k = 0; k < count; k++)
    for (int side = 0; side < 2 * grid->dims; side++) {
      const int next = grid_neighbour(grid, queue[k], side / 2, side % 2 ? 1 : -1);
      if (next >= 0 && !seen[next] && heights[next] < top) seen[queue[count++] = next] = 1;
    }
  for (int cell = 0; cell < grid_size(grid); cell++)
    if (!seen[cell] && part->coverage[cell] > COVERAGE_NONE &&
        heights[cell] < heights[lowest] + RELEVANT_KT)
      return 0;
  return 1;
}

fesfm_status flatten_pass(const surface *known, double *pass) {
  SCRATCH(scratch);
  const window_fes *last = surface_last(known);
  const int size = grid_size(&last->field.grid),
            lowest = window_lowest(last, known->transforms, COVERAGE_WEAK);
  double *heights = NEW(&scratch, double, size), low = RELEVANT_KT;
  int *queue = NEW(&scratch, int, size);
  char *seen = NEW(&scratch, char, size);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int cell = 0; cell < size; cell++)
    heights[cell] = window_height(last, known->transforms, cell);
  for (*pass = low + HIGHEST_PASS; *pass - low > PASS_PRECISION;) {
    const double middle = (low + *pass) / 2;
    *(is_joined(last, heights, lowest, heights[lowest] + middle, queue, seen) ? pass : &low) =
        middle;
  }
  *pass = fmax(*pass, known->height);
  return FESFM_OK;
}
