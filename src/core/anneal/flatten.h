/* The bias that flattens the free energy, and the range that it needs. */
#ifndef FESFM_ANNEAL_FLATTEN_H
#define FESFM_ANNEAL_FLATTEN_H

#include "surface/surface.h"

/* Sets `bias` on its grid from `known` at time t; to no bias if that is NULL. `strength` runs from
 * 0, for no bias and no wall, to 1. */
fesfm_status flatten(const surface *known, double t, double strength, cv_field *bias);
/* The rms difference between `bias` and the one that `known` asks for, where walkers should be. */
fesfm_status flatten_misfit(const surface *known, int knot, double strength, const cv_field *bias, double *misfit);
/* The range that the next grid should have. Returns 1 if the present one holds the walkers back. */
int flatten_range(const surface *known, int knot, cv_range *range);

#endif
