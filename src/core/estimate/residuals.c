#include "estimate/residuals.h"

#include "base/numeric.h"

/* A cubic B-spline overlaps its neighbours, so that about this many have the same noise. */
#define OVERLAP 1.6

residuals residuals_make(spline_basis basis, arena *memory) {
  const int size = grid_size(&basis.coefficients);
  return (residuals){basis, NEW(memory, double, (size * basis.intervals.dims * BLOCKS)),
                     NEW(memory, double, size), 1e-300};
}

void residuals_add(residuals *r, const double *s, double count, const double *sums) {
  const int width = r->basis.intervals.dims * BLOCKS;
  stencil at;
  spline_stencil(&r->basis, s, &at);
  for (int k = 0; k < at.count; k++) {
    double *to = r->sums + at.index[k] * width;
    for (int c = 0; c < width; c++) to[c] += at.value[k] * sums[c];
    r->visits[at.index[k]] += at.value[k] * count;
  }
  r->squared_weights += count * inner(at.count, at.value, at.value);
}

double residuals_noise(const residuals *r, int axis) {
  double squares = 0;
  for (int j = 0; j < grid_size(&r->basis.coefficients); j++) {
    const double *sums = r->sums + (j * r->basis.intervals.dims + axis) * BLOCKS;
    squares += inner(BLOCKS, sums, sums);
  }
  return squares / r->squared_weights;
}

/* The products of the sums of different blocks have no share of the noise in their mean. */
double residuals_misfit(const residuals *r) {
  const cv_grid *grid = &r->basis.coefficients;
  double misfit = 0;
  for (int a = 0; a < grid->dims; a++) {
    double products = 0, variance = 0, visits = 1e-300;
    for (int j = 0; j < grid_size(grid); j++) {
      if (!(r->visits[j] > 1)) continue;
      const double *sums = r->sums + (j * grid->dims + a) * BLOCKS,
                   squares = inner(BLOCKS, sums, sums);
      double total = 0;
      for (int b = 0; b < BLOCKS; b++) total += sums[b];
      products += (square(total) - squares) / r->visits[j];
      variance += 2 * pow(OVERLAP, grid->dims) * square(squares / r->visits[j]);
      visits += r->visits[j];
    }
    misfit +=
        fmax(0, products - MISFIT_SIGNIFICANCE * sqrt(variance)) / visits * square(grid->step[a]);
  }
  return misfit;
}
