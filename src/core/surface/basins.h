/* The basins of the target's surface. */
#ifndef FESFM_SURFACE_BASINS_H
#define FESFM_SURFACE_BASINS_H

#include "surface/surface.h"

enum { MAX_BASINS = 12 };

typedef struct basin {
  double bottom[FESFM_MAX_CVS]; /* in y */
  double probability;
  double free_energy, error; /* against the first basin, in kT */
} basin;

/* The most probable ones first, down to HIGHEST_BASIN above the first. */
fesfm_status basins_find(const surface *f, basin *basins, int *count);

#endif
