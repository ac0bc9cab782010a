/* Barriers between the basins of a table, and the lowest paths over them. All is in kT. */
#ifndef FESFM_SURFACE_BARRIER_H
#define FESFM_SURFACE_BARRIER_H

#include "surface/path_tree.h"
#include "surface/stationary.h"

typedef struct barrier_map {
  const table *table;
  flood basins;
  path_tree covered; /* through points with coverage */
  path_tree hopeful; /* through all, as if those without were the lowest */
  int *route; /* room for a path */
} barrier_map;

typedef struct barrier {
  table_point from, to; /* the two minima */
  table_point pass; /* its value is infinite if no path has coverage all the way */
  double hidden_pass; /* the least that the pass could be, whatever F is where coverage lacks */
} barrier;

typedef struct barrier_height {
  double value, error;
} barrier_height;

/* It keeps `t`, and makes its arrays in `memory`. */
fesfm_status barrier_map_make(const table *t, arena *memory, barrier_map *out);
/* The lowest cell of the basin that holds a cell; -1 if that is -1 or has no coverage. */
int barrier_map_minimum(const barrier_map *map, int cell);

/* Between two minima. */
barrier barrier_between(barrier_map *map, int from, int to);
/* From whichever of the first `last` minima has the lowest pass to minimum number `last`, and then
 * from the earliest. Over a list of minima this gives each pass that joins two groups of them once.
 * Returns that number; -1 if there is none, or the minimum is -1 or came earlier. */
int barrier_to_nearest(barrier_map *map, const int *minima, int last, barrier *out);

/* Of one point above another. */
barrier_height barrier_rise(const table *t, const table_point *from, const table_point *to);
static inline int barrier_is_known(const barrier *b) { return isfinite(b->pass.value); }
/* Whether a path that is notably lower may lead through points without coverage. */
int barrier_may_be_lower(const table *t, const barrier *b);

/* The points of the path of a known barrier, in `memory`, from one minimum to the other. */
fesfm_status barrier_path(barrier_map *map, const barrier *b, arena *memory, table_point **points,
                          int *count);

#endif
