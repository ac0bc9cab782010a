#include "surface/tally.h"

#include <math.h>
#include <string.h>

static size_t length_of(const tally *t) {
  return (size_t)grid_size(&t->grid) * (size_t)tally_width(t);
}

tally tally_make(const cv_grid *grid, arena *memory) {
  tally t = {.grid = *grid, .scale = -INFINITY};
  t.sums = NEW(memory, double, length_of(&t));
  return t;
}

void tally_clear(tally *t) {
  memset(t->sums, 0, length_of(t) * sizeof *t->sums);
  t->scale = -INFINITY;
  t->visits = 0;
}

void tally_admit(tally *t, int count, double *weights) {
  double top = -INFINITY;
  for (int i = 0; i < count; i++)
    if (isfinite(weights[i]) && weights[i] > top) top = weights[i];
  if (top > t->scale + 100) {
    const double factor = exp(t->scale - top);
    for (size_t i = 0; isfinite(t->scale) && i < length_of(t); i++) t->sums[i] *= factor;
    t->scale = top;
  }
  for (int i = 0; i < count; i++)
    weights[i] = isfinite(weights[i]) ? exp(weights[i] - t->scale) : 0;
  t->visits += count;
}
