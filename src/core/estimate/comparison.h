/* Compares the columns of a fit at some points: estimator with estimator, and block with block. */
#ifndef FESFM_ESTIMATE_COMPARISON_H
#define FESFM_ESTIMATE_COMPARISON_H

#include "estimate/spline_fit.h"

/* The columns of a fit at each point, less their means over the points. */
typedef struct probes {
  int count;
  double *rows; /* count x FIT_WIDTH */
} probes;

/* Mean squares over the points: of a combination of fits, and of its deviations. */
typedef struct mean_squares {
  double value, variance;
} mean_squares;

/* `points` has FESFM_MAX_CVS numbers for each. Check memory->failed afterwards. */
probes probes_make(const spline_fit *fit, int count, const double *points, arena *memory);
/* The blend of a row, as FIT_COLUMNS numbers. */
void blend_columns(const double *shares, const double *row, double *columns);
/* The shares may be negative, for a difference. */
mean_squares probes_squares(const probes *p, const double *shares);
/* A bit for each estimator that contradicts score matching. */
int probes_contradictions(const probes *p);
/* The shares, none negative, that give the estimators in the bits of `allowed` the least variance.
 */
void probes_choose_shares(const probes *p, int allowed, double *shares);
/* The variance of the blend from `groups` sums of blocks, over that from the blocks themselves.
 * Block b goes to group b / run % groups. It is near 1 if the blocks are independent and alike. */
double probes_variance_ratio(const probes *p, const double *shares, int run, int groups);

#endif
