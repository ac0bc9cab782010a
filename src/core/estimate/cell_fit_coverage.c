/* How far the samples of a fit can be trusted, cell by cell. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "base/numeric.h"
#include "estimate/cell_fit.h"

/* Neither a heavy cell nor a population that is heavy everywhere hides that others were here. */
double fit_support(const fit *f, int node) {
  const cv_grid *grid = &f->accumulators->grid;
  int near[1 + 2 * FESFM_MAX_CVS] = {node}, count = 1;
  for (int side = 0; side < 2 * grid->dims; side++) {
    const int cell = grid_neighbour(grid, f->cell[node], side / 2, side % 2 ? 1 : -1);
    if (cell >= 0 && f->node[cell] >= 0) near[count++] = f->node[cell];
  }
  double sorted[1 + 2 * FESFM_MAX_CVS], weights[GRAPH_MAX_COLUMNS] = {0}, total = 0;
  for (int k = 0; k < count; k++) sorted[k] = fit_weight(f, near[k]);
  gsl_sort(sorted, 1, (size_t)count);
  const double cap = HEAVY_CELL * fmin(fit_weight(f, node), sorted[count / 2]);
  for (int k = 0; k < count; k++) {
    const double weight = fmin(fit_weight(f, near[k]), cap);
    for (int p = 0; p < f->populations; p++)
      weights[p] += weight * f->shares[near[k] * f->populations + p];
  }
  for (int p = 0; p < f->populations; p++) total += weights[p] /= f->discounts[p];
  return square(total) / inner(f->populations, weights, weights);
}

/* The fewer populations hold the weights, the less their scatter says. */
double fit_weight_error(const fit *f, const graph_edge *e) {
  const int n = f->populations;
  const float *from = f->shares + e->from * n, *to = f->shares + e->to * n;
  double variance = 0, concentration = 0;
  for (int p = 0; p < n; p++) {
    variance += square(from[p] - to[p]);
    concentration += square(from[p]) + square(to[p]);
  }
  return WEIGHT_ERROR(sqrt(variance), concentration);
}

/* Where the density is smooth, the samples lie off centre by a twelfth of its slope. `from` and
 * `to` are cells as in an accumulator, whose sums `units` turns into means. */
static double offset_miss(int axis, const double *from, const double *to, const double *units) {
  const int offset = ACCUMULATOR_OFFSET + 2 * axis;
  return 6 * (from[offset] / units[0] + to[offset] / units[1]) - log(to[0] / from[0]);
}

/* The populations must agree on it, since one stuck walker looks like a spike too. */
double fit_roughness(const fit *f, const graph_edge *e) {
  const double *first = fit_means(f, e->from), *second = fit_means(f, e->to),
               miss = fabs(offset_miss(e->axis, first, second, (double[]){1, 1}));
  if (e->span > 1 || fabs(log(second[0] / first[0])) > STEEPEST_SPIKE ||
      miss < fit_weight_error(f, e))
    return 0;
  double own[GRAPH_MAX_COLUMNS];
  size_t n = 0;
  for (const accumulator *t = f->accumulators; t < f->accumulators + f->populations; t++) {
    const double *from = accumulator_cell(t, f->cell[e->from]),
                 *to = accumulator_cell(t, f->cell[e->to]);
    if (from[0] > 0 && to[0] > 0)
      own[n++] = offset_miss(e->axis, from, to, (double[]){from[0], to[0]});
  }
  if (n < LEAST_SPIKE_POPULATIONS) return 0;
  const double bound = SPIKE_BOUND((double)n - 1);
  return fabs(gsl_stats_mean(own, 1, n)) > bound * gsl_stats_sd(own, 1, n) / sqrt((double)n) ? miss
                                                                                             : 0;
}

int fit_is_crowded(const fit *f, int node) {
  int count = 0;
  for (int p = 0; p < f->populations; p++) count += f->shares[node * f->populations + p] > 0;
  return count >= EDGE_VISITORS(f->populations);
}

int fit_borders_empty_cell(const fit *f, int node) {
  const cv_grid *grid = &f->accumulators->grid;
  if (!fit_is_crowded(f, node)) return 0;
  for (int side = 0; side < 2 * grid->dims; side++) {
    const int cell = grid_neighbour(grid, f->cell[node], side / 2, side % 2 ? 1 : -1);
    if (cell >= 0 && f->node[cell] < 0) return 1;
  }
  return 0;
}
