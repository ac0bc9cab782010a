/* The bias that flattens the free energy of a window. */
#ifndef FESFM_ESTIMATE_FLATTEN_H
#define FESFM_ESTIMATE_FLATTEN_H

#include "surface/surface.h"

typedef struct flattening {
  double pass; /* the height, in kT, at which the target's relevant basins join */
  double height; /* up to which F is sought everywhere; 0 if only the relevant region is */
  double least_wall; /* as in a cv_field */
  double strength; /* from 0, for no bias and no wall, to 1 */
  double tempering; /* if positive, the bias is this many times that of the target */
  const cv_field *lure; /* is taken off the bias, as from flatten_lure; or NULL */
  double strides[FESFM_MAX_CVS]; /* how far each CV goes in a step */
} flattening;

/* The pass, or else the height up to which `known` is sought, if that is more. */
fesfm_status flatten_pass(const surface *known, double *pass);

/* The height of F in each cell of a grid, and the bias that is wanted there, before it is smoothed.
 */
void flatten_aim(const surface *known, double progress, flattening how, const cv_grid *grid,
                 float *heights, float *values);
/* Sets `bias` on its grid from `known` at time t; to no bias if that is NULL. */
fesfm_status flatten(const surface *known, double t, flattening how, cv_field *bias);
/* The rms difference between `bias` and the one that `known` asks for, where walkers should be. */
fesfm_status flatten_misfit(const surface *known, int window, flattening how, const cv_field *bias,
                            double *misfit);

/* The rms difference between F at t = 0 and `ratio` times that of the target, where the walkers
 * are and both are known. It is small unless entropy shapes F. */
double flatten_tempering_misfit(const surface *known, double ratio);

/* Walkers that were dragged along a CV leave too steep an F behind them, and under its bias they do
 * not come back to mend it. This finds the parts of the target that its latest samples, those not
 * `kept`, have all but left. It gives the share of the walkers that should be there, and a field
 * that draws them there, which is made in `memory`. */
fesfm_status flatten_lure(const surface *known, const window_fes *kept, flattening how,
                          arena *memory, cv_field *lure, double *deserted);

#endif
