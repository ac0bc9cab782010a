/* Floods heights on a grid from below, and keeps track of the pools. */
#ifndef FESFM_SURFACE_FLOOD_H
#define FESFM_SURFACE_FLOOD_H

#include "surface/grid.h"

typedef struct ranked {
  double key;
  int cell;
} ranked;

/* By ascending key, and then by cell. */
void ranked_sort(ranked *items, int count);

typedef struct flood {
  const cv_grid *grid;
  const double *height; /* NaN for a cell that takes no part */
  ranked *cells; /* the others, from the lowest up */
  int count;
  int *owner; /* leads from a cell to the one that names its pool; -1 while it is dry */
} flood;

/* All cells are dry. It keeps `grid` and `height`, and makes its arrays in `memory`. */
fesfm_status flood_make(const cv_grid *grid, const double *height, arena *memory, flood *out);
void flood_drain(flood *f);
/* Of a cell that is not dry. */
int flood_pool(const flood *f, int cell);
/* Makes one of two pools, named by the lower of their names. */
void flood_merge(flood *f, int first, int second);
/* Fills all cells. Where two pools meet, the shallower is absorbed unless it is deep enough to be a
 * basin of its own. Each pool is then a basin, named by its lowest cell. */
void flood_basins(flood *f);

#endif
