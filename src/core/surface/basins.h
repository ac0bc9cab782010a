/* The basins of the target's surface. */
#ifndef FESFM_SURFACE_BASINS_H
#define FESFM_SURFACE_BASINS_H

#include "surface/surface.h"

enum { MAX_BASINS = 12 };

typedef struct basin {
  double bottom[FESFM_MAX_CVS]; /* in y */
  int cell; /* of that */
  double probability;
  double free_energy, error; /* against the first basin, in kT */
} basin;

/* The most probable ones first, down to HIGHEST_BASIN above the first. */
fesfm_status basins_find(const surface *f, basin *basins, int *count);

/* A pass is the highest point on the lowest path between two groups of basins. Gives their places
 * in y, from the lowest up. There is one less than there are basins, unless samples lack. */
fesfm_status basins_find_passes(const surface *f, double (*passes)[FESFM_MAX_CVS], int *count);

#endif
