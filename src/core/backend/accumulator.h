/* The samples of one population at one time, summed in cells. The estimators need no more of them,
 * so memory does not grow with the length of a run. */
#ifndef FESFM_BACKEND_ACCUMULATOR_H
#define FESFM_BACKEND_ACCUMULATOR_H

#include <stddef.h>

#include "base/arena.h"
#include "kernel/layout/accumulator.h"
#include "kernel/layout/field.h"

typedef struct accumulator {
  cv_grid grid;
  double *sums;
  double scale; /* the log of the unit of weight */
  double visits; /* the weight that the samples would have if every walker weighed 1 */
  int marginals; /* whose sums follow one another, each on as many cells as `grid` has */
} accumulator;

static inline int accumulator_width(const accumulator *t) {
  return ACCUMULATOR_WIDTH(t->grid.dims);
}
static inline double *accumulator_cell(const accumulator *t, int cell) {
  return t->sums + (size_t)cell * (size_t)accumulator_width(t);
}

/* Check memory->failed afterwards. */
accumulator accumulator_make(const cv_grid *grid, int marginals, arena *memory);
/* A view of one marginal, which has this grid. */
accumulator accumulator_part(const accumulator *t, int marginal, const cv_grid *grid);
void accumulator_clear(accumulator *t);
/* The number of sums. */
size_t accumulator_length(const accumulator *t);
/* Whether a sample of this log weight is too heavy for a scale. */
static inline int accumulator_outgrown(double scale, double log_weight) {
  return log_weight > scale + 100;
}
/* Counts a visit by each of `count` walkers, and makes room for their log weights. */
void accumulator_admit(accumulator *t, int count, const double *log_weights);
/* Adds one on the same grid. */
void accumulator_add(accumulator *t, const accumulator *other);

#endif
