/* The bias that follows from F. Like the adaptive biasing force, it cancels the estimate of F. Like
 * metadynamics, it also pushes away from where the CVs have been too often. */
#ifndef FESFM_ESTIMATE_BIAS_H
#define FESFM_ESTIMATE_BIAS_H

#include "estimate/spline_fit.h"
#include "estimate/walls.h"

/* How the time is to be spread: evenly up to FLAT_HEIGHT, then as F^-power, and not above `top`. */
typedef struct bias_target {
  double top, power;
  int flattens; /* else there are only the walls */
} bias_target;

/* Plain data, so that it can be sent as it is. Energies are in kT. */
typedef struct bias {
  int ready; /* else the splines are not set, and count as 0 */
  bias_target target;
  cv_grid sampled; /* one cell */
  spline free_energy; /* G - log m, with its minimum at 0 */
  spline crowding;
  double offset; /* so that exp(-V) has the mean 1 without the bias: Tiwary and Parrinello's c(t) */
  double lowest; /* of the free energy of the CVs as the user gave them */
  struct walls walls;
} bias;

/* V without the walls. Fills `gradient`. */
double bias_energy(const bias *b, int dims, const double *s, double *gradient);
/* F of the CVs as the user gave them; NaN beyond the samples. */
double bias_free_energy(const bias *b, const cv_transform *transforms, int dims, const double *s);
/* From all samples so far. The target and the walls stay. Sets the relief of the plan. */
fesfm_status bias_renew(bias *b, const histogram *h, fit_plan *plan,
                        const cv_transform *transforms);

#endif
