/* Tensor products of uniform cubic B-splines. */
#ifndef FESFM_ESTIMATE_SPLINE_H
#define FESFM_ESTIMATE_SPLINE_H

#include "surface/grid.h"

enum { STENCIL_SIZE = 64, SPLINE_MOST = 4096 };

typedef struct spline_basis {
  cv_grid intervals;
  cv_grid coefficients; /* a cell for each, centred where its function peaks */
} spline_basis;

/* The functions that are not 0 at a point. */
typedef struct stencil {
  int count, index[STENCIL_SIZE];
  double value[STENCIL_SIZE], slope[FESFM_MAX_CVS][STENCIL_SIZE];
} stencil;

typedef struct spline {
  spline_basis basis;
  double coefficients[SPLINE_MOST];
} spline;

/* With `sizes` functions, at least 4, along the axes of `box`. */
spline_basis spline_basis_make(const cv_grid *box, const int *sizes);
/* Beyond the box, its outer pieces go on. */
void spline_stencil(const spline_basis *basis, const double *s, stencil *out);
/* The sum over a stencil, for coefficients that are `stride` apart. `gradient` may be NULL. */
double stencil_apply(const stencil *at, int dims, const double *coefficients, int stride,
                     double *gradient);
/* Beyond the box it keeps the value of the nearest point. */
double spline_value(const spline *f, const double *s, double *gradient);

#endif
