/* Functions of the CVs on a grid, as kernel/field.h reads them. */
#ifndef FESFM_KERNEL_LAYOUT_FIELD_H
#define FESFM_KERNEL_LAYOUT_FIELD_H

#include "fesfm.h"

/* Up to FESFM_MAX_CVS share one grid. With more, each has a grid of its own. Either way the CVs of
 * a grid are called a marginal, and those of marginal m start at CV m. */
enum { MAX_MARGINALS = FESFM_MAX_COMPONENTS };
#define MARGINALS(dims) ((dims) > FESFM_MAX_CVS ? (dims) : 1)
#define MARGINAL_DIMS(dims) ((dims) > FESFM_MAX_CVS ? 1 : (dims))

/* Equal cells. Axes beyond `dims` have one cell. The last axis runs fastest. */
typedef struct cv_grid {
  int dims;
  int cells[FESFM_MAX_CVS], periodic[FESFM_MAX_CVS];
  double low[FESFM_MAX_CVS], step[FESFM_MAX_CVS];
} cv_grid;

static inline int grid_size(const cv_grid *grid) {
  return grid->cells[0] * grid->cells[1] * grid->cells[2];
}

enum { FIELD_MARGIN = 2 };

/* Values at the centres of cells, with FIELD_MARGIN more on each side of each axis in use. */
typedef struct cv_field {
  cv_grid grid;
  float *padded;
  float wall; /* off the grid the field rises by this times (excess / range)^2 */
} cv_field;

/* How the fields b of several marginals make one bias:
 *
 *   sum over m of own[m] b_m  -  log of the mean over m of exp(-mixed b_m).
 *
 * The sum tempers all CVs at once, so that states which are rare in several are reached. Alone, it
 * could not flatten them and leave any weight. The mixture lets one CV at a time climb the rest, as
 * in parallel bias metadynamics (Pfaendtner and Bonomi 2015). */
typedef struct bias_shares {
  float own[MAX_MARGINALS], mixed;
} bias_shares;

#endif
