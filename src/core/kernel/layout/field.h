/* Functions of the CVs on a grid, as kernel/field.h reads them. */
#ifndef FESFM_KERNEL_LAYOUT_FIELD_H
#define FESFM_KERNEL_LAYOUT_FIELD_H

#include "fesfm.h"

/* Equal cells. Axes beyond `dims` have one cell. The last axis runs fastest. */
typedef struct cv_grid {
  int dims;
  int cells[FESFM_MAX_CVS], periodic[FESFM_MAX_CVS];
  double low[FESFM_MAX_CVS], step[FESFM_MAX_CVS];
} cv_grid;

static inline int grid_size(const cv_grid *grid) {
  return grid->cells[0] * grid->cells[1] * grid->cells[2];
}

enum { FIELD_MARGIN = 2 };

/* Values at the centres of cells, with FIELD_MARGIN more on each side of each axis in use. */
typedef struct cv_field {
  cv_grid grid;
  float *padded;
  float wall; /* off the grid the field rises by this times (excess / range)^2 */
} cv_field;

#endif
