#include "backend/accumulator.h"

#include <math.h>
#include <string.h>

size_t accumulator_length(const accumulator *t) {
  return (size_t)grid_size(&t->grid) * (size_t)(accumulator_width(t) * t->marginals);
}

accumulator accumulator_part(const accumulator *t, int marginal, const cv_grid *grid) {
  return (accumulator){*grid, accumulator_cell(t, marginal * grid_size(grid)), t->scale, t->visits,
                       1};
}

accumulator accumulator_make(const cv_grid *grid, int marginals, arena *memory) {
  accumulator t = {.grid = *grid, .scale = -INFINITY, .marginals = marginals};
  t.sums = NEW(memory, double, accumulator_length(&t));
  return t;
}

void accumulator_clear(accumulator *t) {
  memset(t->sums, 0, accumulator_length(t) * sizeof *t->sums);
  t->scale = -INFINITY;
  t->visits = 0;
}

static void make_room(accumulator *t, double top) {
  if (!accumulator_outgrown(t->scale, top)) return;
  const double factor = exp(t->scale - top);
  for (size_t i = 0; isfinite(t->scale) && i < accumulator_length(t); i++) t->sums[i] *= factor;
  t->scale = top;
}

void accumulator_admit(accumulator *t, int count, const double *log_weights) {
  double top = -INFINITY;
  for (int i = 0; i < count; i++)
    if (isfinite(log_weights[i]) && log_weights[i] > top) top = log_weights[i];
  make_room(t, top);
  t->visits += count;
}

void accumulator_add(accumulator *t, const accumulator *other) {
  t->visits += other->visits;
  if (!isfinite(other->scale)) return;
  make_room(t, other->scale);
  const double factor = exp(other->scale - t->scale);
  for (size_t i = 0, n = accumulator_length(t); i < n; i++) t->sums[i] += factor * other->sums[i];
}
