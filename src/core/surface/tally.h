/* The records of one population at one time, summed in cells. The estimators need no more of them,
 * so memory does not grow with the length of a run. */
#ifndef FESFM_SURFACE_TALLY_H
#define FESFM_SURFACE_TALLY_H

#include <stddef.h>

#include "surface/grid.h"

/* A cell holds its weight, then for each axis a the weighted sums of the force, at
 * TALLY_FORCE + 2 a, and of the offset from its centre. */
enum { TALLY_FORCE = 1, TALLY_OFFSET = 2 };

#define TALLY_WIDTH(dims) (1 + 2 * (dims))

typedef struct tally {
  cv_grid grid;
  double *sums;
  double scale; /* the log of the unit of weight */
  double visits; /* the weight that the records would have if every walker weighed 1 */
} tally;

static inline int tally_width(const tally *t) { return TALLY_WIDTH(t->grid.dims); }
static inline double *tally_cell(const tally *t, int cell) {
  return t->sums + (size_t)cell * (size_t)tally_width(t);
}

/* Check memory->failed afterwards. */
tally tally_make(const cv_grid *grid, arena *memory);
void tally_clear(tally *t);
/* The number of sums. */
size_t tally_length(const tally *t);
/* Whether a record of this log weight is too heavy for a scale. */
static inline int tally_outgrown(double scale, double log_weight) {
  return log_weight > scale + 100;
}
/* Counts a visit by each of `count` walkers, and makes room for their log weights. */
void tally_admit(tally *t, int count, const double *log_weights);
/* Adds one on the same grid. */
void tally_add(tally *t, const tally *other);

#endif
