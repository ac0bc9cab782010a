/* Sums of a fit's residual slopes under the functions of a spline, block by block. Their scatter is
 * the noise of the samples. What the blocks have in common is what the fit has missed. */
#ifndef FESFM_ESTIMATE_RESIDUALS_H
#define FESFM_ESTIMATE_RESIDUALS_H

#include "estimate/spline.h"
#include "tuning/parameters.h"

typedef struct residuals {
  spline_basis basis;
  double *sums; /* functions x axes x BLOCKS */
  double *visits; /* of each function */
  double squared_weights; /* of all samples under all functions */
} residuals;

/* Check memory->failed afterwards. */
residuals residuals_make(spline_basis basis, arena *memory);
/* The residuals of `count` samples at s: axes x BLOCKS sums. */
void residuals_add(residuals *r, const double *s, double count, const double *sums);
/* The variance of a long sum of samples of one slope, per sample. */
double residuals_noise(const residuals *r, int axis);
/* The mean square of the error of G that they reveal, beyond what their noise could feign. */
double residuals_misfit(const residuals *r);

#endif
