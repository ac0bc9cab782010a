/* The bias that flattens the free energy of a window. */
#ifndef FESFM_ESTIMATE_FLATTEN_H
#define FESFM_ESTIMATE_FLATTEN_H

#include "surface/surface.h"

typedef struct flattening {
  double pass; /* the height, in kT, at which the target's relevant basins join */
  double strength; /* from 0, for no bias and no wall, to 1 */
  double strides[FESFM_MAX_CVS]; /* how far each CV goes in a step */
} flattening;

fesfm_status flatten_pass(const surface *known, double *pass);
/* Sets `bias` on its grid from `known` at time t; to no bias if that is NULL. */
fesfm_status flatten(const surface *known, double t, flattening how, cv_field *bias);
/* The rms difference between `bias` and the one that `known` asks for, where walkers should be. */
fesfm_status flatten_misfit(const surface *known, int window, flattening how, const cv_field *bias,
                            double *misfit);

#endif
