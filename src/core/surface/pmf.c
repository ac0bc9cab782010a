#include "surface/pmf.h"

#include <math.h>

double pmf_geometric_term(const cv_transform *const *transforms, int dims, const double *y) {
  double sum = 0;
  for (int a = 0; a < dims; a++) {
    const double s = transform_coordinate(transforms[a], y[a]);
    sum += transform_geometric_term(transforms[a], 1, &s);
  }
  return sum;
}

void pmf_from_table(table *t, const cv_transform *const *transforms) {
  double lowest = INFINITY;
  for (int i = 0; i < grid_size(&t->grid); i++) {
    double y[FESFM_MAX_CVS];
    grid_centre(&t->grid, i, y);
    t->value[i] -= pmf_geometric_term(transforms, t->grid.dims, y);
    lowest = fmin(lowest, t->value[i]);
  }
  t->lowest += lowest;
  t->highest = 0;
  for (int i = 0; i < grid_size(&t->grid); i++) {
    t->value[i] -= lowest;
    t->highest = fmax(t->highest, t->value[i]);
  }
}
