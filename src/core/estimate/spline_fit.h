/* Fits the gradient of a spline to the samples of grad G in a histogram, by least squares. This is
 * the mean force loss of the paper. All estimators share the matrix of the normal equations. */
#ifndef FESFM_ESTIMATE_SPLINE_FIT_H
#define FESFM_ESTIMATE_SPLINE_FIT_H

#include "estimate/histogram.h"
#include "estimate/spline.h"

/* How to fit. A review of the errors improves it. */
typedef struct fit_plan {
  int knots; /* coefficients along an axis */
  double relief; /* the highest F so far */
  double shares[ESTIMATORS]; /* of each in the blend */
  double noise[FESFM_MAX_CVS]; /* the variance of a long sum of blended samples, per sample */
  double pace[FESFM_MAX_CVS]; /* the rms change of each CV in a step */
} fit_plan;

/* Each estimator has a column of coefficients for G, and then one for each block: the change of G
 * that is due to it. The squares of these deviations sum to the variance of G. */
enum { FIT_COLUMNS = 1 + BLOCKS, FIT_WIDTH = ESTIMATORS * FIT_COLUMNS };

typedef struct spline_fit {
  spline_basis basis;
  double *coefficients; /* functions x FIT_WIDTH */
  double noise[FESFM_MAX_CVS]; /* as in the plan, but measured */
  double misfit; /* the rms error of G from what the knots cannot follow */
} spline_fit;

/* Up to `knots` functions along each axis, as far as the nodes can carry them. They cover the
 * samples. For a bias, give the `pace` of the CVs: then they cover a margin too, and are wide
 * enough for the integrator. */
spline_basis spline_fit_basis(const histogram *h, double knots, const double *pace);
/* The flops of spline_fit_blend. */
double spline_fit_cost(const histogram *h, const fit_plan *plan);
/* The blend alone, quickly, and flat where there is little coverage. */
fesfm_status spline_fit_blend(const histogram *h, const fit_plan *plan, spline *out);
/* All columns. They are made in `memory`. */
fesfm_status spline_fit_blocks(const histogram *h, const fit_plan *plan, arena *memory,
                               spline_fit *out);

#endif
