#include "surface/tally.h"

#include <math.h>
#include <string.h>

size_t tally_length(const tally *t) { return (size_t)grid_size(&t->grid) * (size_t)tally_width(t); }

tally tally_make(const cv_grid *grid, arena *memory) {
  tally t = {.grid = *grid, .scale = -INFINITY};
  t.sums = NEW(memory, double, tally_length(&t));
  return t;
}

void tally_clear(tally *t) {
  memset(t->sums, 0, tally_length(t) * sizeof *t->sums);
  t->scale = -INFINITY;
  t->visits = 0;
}

static void make_room(tally *t, double top) {
  if (!tally_outgrown(t->scale, top)) return;
  const double factor = exp(t->scale - top);
  for (size_t i = 0; isfinite(t->scale) && i < tally_length(t); i++) t->sums[i] *= factor;
  t->scale = top;
}

void tally_admit(tally *t, int count, const double *log_weights) {
  double top = -INFINITY;
  for (int i = 0; i < count; i++)
    if (isfinite(log_weights[i]) && log_weights[i] > top) top = log_weights[i];
  make_room(t, top);
  t->visits += count;
}

void tally_add(tally *t, const tally *other) {
  t->visits += other->visits;
  if (!isfinite(other->scale)) return;
  make_room(t, other->scale);
  const double factor = exp(other->scale - t->scale);
  for (size_t i = 0, n = tally_length(t); i < n; i++) t->sums[i] += factor * other->sums[i];
}
