/* Points of a table, and minima and saddle points between them. */
#ifndef FESFM_SURFACE_STATIONARY_H
#define FESFM_SURFACE_STATIONARY_H

#include "surface/jackknife.h"
#include "surface/table.h"

typedef struct table_point {
  int cell;
  double y[FESFM_MAX_CVS], value;
  jackknife noise;
  int ends_grid, ends_coverage; /* 1 if a neighbour lacks for this reason */
} table_point;

static inline int table_point_is_outer(const table_point *p) {
  return p->ends_grid || p->ends_coverage;
}

table_point table_point_at(const table *t, int cell);
/* Where the gradient vanishes near a cell, by a parabola through its neighbours. It stays put along
 * an axis that ends there, and altogether if the parabola has no such point nearby. */
table_point stationary_near(const table *t, int cell);

#endif
