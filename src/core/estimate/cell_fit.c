#include "estimate/cell_fit.h"

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/cell_graph.h"

/* Populations count by their estimates of Z, which makes the sums unbiased however small each is.
 * Sets `node` of each cell, or -1. */
static void pool(fit *f, int *node) {
  const int cells = grid_size(&f->accumulators->grid), width = accumulator_width(f->accumulators);
  double scale = -INFINITY, visits = 0, heaviest = 0;
  for (int p = 0; p < f->populations; p++) scale = fmax(scale, f->accumulators[p].scale);
  for (int p = 0; p < f->populations && isfinite(scale); p++) {
    f->factors[p] = exp(f->accumulators[p].scale - scale);
    visits += f->accumulators[p].visits;
    for (int e = 0; e < cells * width; e++)
      f->means[e] += f->factors[p] * f->accumulators[p].sums[e];
  }
  for (int c = 0; c < cells; c++) heaviest = fmax(heaviest, fit_weight(f, c));
  for (int c = 0; c < cells; c++) {
    const double weight = fit_weight(f, c);
    node[c] = weight > LEAST_CELL_WEIGHT * heaviest ? f->graph.nodes++ : -1;
    if (node[c] < 0) continue;
    f->cell[node[c]] = c;
    for (int e = 1; e < width; e++) fit_means(f, node[c])[e] = fit_means(f, c)[e] / weight;
    fit_means(f, node[c])[0] = weight / heaviest;
  }
  for (int p = 0; p < f->populations; p++) f->factors[p] /= heaviest;
  f->log_unit = scale + log(heaviest / visits);
}

static void find_shares(fit *f) {
  for (int i = 0; i < f->graph.nodes; i++) f->total_weight += fit_weight(f, i);
  for (int i = 0; i < f->graph.nodes; i++)
    for (int p = 0; p < f->populations; p++) {
      const double own = f->factors[p] * accumulator_cell(&f->accumulators[p], f->cell[i])[0];
      f->shares[i * f->populations + p] = (float)(own / fit_weight(f, i));
      f->total_shares[p] += own / f->total_weight;
    }
  for (int p = 0; p < f->populations; p++)
    f->discounts[p] = fmax(1, f->total_shares[p] * f->populations / HEAVY_POPULATION);
}

/* The next node along an axis, if it has weight enough to correct this one; else -1. */
static int next_node(const fit *f, int node, int axis, int direction) {
  const int cell = grid_neighbour(&f->accumulators->grid, f->cell[node], axis, direction),
            next = cell < 0 ? -1 : f->node[cell];
  return next >= 0 && fit_weight(f, next) > LEAST_NEIGHBOUR_WEIGHT * fit_weight(f, node) ? next
                                                                                         : -1;
}

double fit_mean_excess(const fit *f, const double *r, int node) {
  double sum = 0;
  for (int a = 0; a < f->accumulators->grid.dims; a++) {
    const int below = next_node(f, node, a, -1), above = next_node(f, node, a, 1);
    if (below >= 0 && above >= 0) sum += (r[below] - 2 * r[node] + r[above]) / 24;
  }
  return sum;
}

static double level_by_weight(const fit *f, int node) {
  return f->log_jacobian[node] - log(fit_weight(f, node));
}

/* The trapezoid rule, with each mean force placed at the mean position of its samples, and with
 * the end correction that makes it of fourth order. */
static double rise_along(const fit *f, const graph_edge *e) {
  const double *from = fit_means(f, e->from), *to = fit_means(f, e->to);
  double rise = from[ACCUMULATOR_FORCE + 2 * e->axis] + to[ACCUMULATOR_FORCE + 2 * e->axis];
  if (e->span > 1) return rise * e->span / 2;
  for (int a = 0; a < 2 * f->accumulators->grid.dims; a += 2)
    rise += (from[ACCUMULATOR_FORCE + a] - to[ACCUMULATOR_FORCE + a]) *
            (from[ACCUMULATOR_OFFSET + a] + to[ACCUMULATOR_OFFSET + a]);
  const int force = ACCUMULATOR_FORCE + 2 * e->axis, before = next_node(f, e->from, e->axis, -1),
            after = next_node(f, e->to, e->axis, 1);
  if (before >= 0 && after >= 0)
    rise +=
        (from[force] + to[force] - fit_means(f, before)[force] - fit_means(f, after)[force]) / 12;
  return rise / 2;
}

/* Where the gradient of a CV vanishes, the mean force has no finite variance, and its rule fails.
 * So a rise that the weights rule out gives way to theirs. */
static void set_rise(const fit *f, graph_edge *e) {
  const double by_weights = level_by_weight(f, e->to) - level_by_weight(f, e->from),
               gap = rise_along(f, e) - by_weights;
  e->trust = fmin(1, square(fit_weight_error(f, e) / gap));
  e->rise = by_weights + e->trust * gap;
}

fesfm_status fit_prepare(const accumulator *accumulators, int populations,
                         const cv_transform *transforms, arena *memory, fit *f) {
  const cv_grid *grid = &accumulators->grid;
  const int cells = grid_size(grid);
  *f = (fit){.accumulators = accumulators,
             .populations = populations,
             .cell = NEW(memory, int, cells),
             .means = NEW(memory, double, (cells * accumulator_width(accumulators))),
             .log_jacobian = NEW(memory, double, cells)};
  graph *g = &f->graph;
  f->node = NEW(memory, int, cells);
  if (memory->failed) return OUT_OF_MEMORY();
  pool(f, f->node);
  *g = cell_graph(grid, g->nodes, f->cell, f->node, MOST_SPAN(grid->dims), memory);
  f->shares = NEW(memory, float, (g->nodes * populations));
  if (memory->failed) return OUT_OF_MEMORY();
  find_shares(f);
  for (int i = 0; i < g->nodes; i++) {
    double centre[FESFM_MAX_CVS];
    grid_centre(grid, f->cell[i], centre);
    f->log_jacobian[i] = transform_log_mean_jacobian(transforms, grid->dims, centre, grid->step);
  }
  const graph_edge *end = g->edges + g->edge_count;
  g->edge_count = 0;
  for (graph_edge *e = g->edges; e < end; e++) {
    if (e->span > 1 && (fit_is_crowded(f, e->from) || fit_is_crowded(f, e->to))) continue;
    e->weight = edge_weight(fit_weight(f, e->from), fit_weight(f, e->to)) / square(e->span);
    set_rise(f, e);
    g->edges[g->edge_count++] = *e;
  }
  return FESFM_OK;
}

/* Newton's method, by default from the logarithm of the weights. */
fesfm_status fit_solve(fit *f, double crossover, const double *guess, double *r) {
  SCRATCH(scratch);
  graph *g = &f->graph;
  double *pulls = NEW(&scratch, double, g->nodes);
  float *step = NEW(&scratch, float, g->nodes);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < g->nodes; i++) r[i] = guess ? guess[i] : level_by_weight(f, i);
  for (int iteration = 0; iteration < MOST_NEWTON_STEPS; iteration++) {
    for (int i = 0; i < g->nodes; i++) { /* the cap keeps a stray cell from taking over */
      const double seen = fit_weight(f, i),
                   expected = fmin(exp(f->log_jacobian[i] - r[i]), MOST_CELL_EXCESS * seen);
      g->anchor[i] = fmax(expected, seen / 2) / square(crossover);
      pulls[i] = (expected - seen) / square(crossover);
    }
    for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++) {
      const double pull = e->weight * (e->rise - (r[e->to] - r[e->from]));
      pulls[e->to] += pull;
      pulls[e->from] -= pull;
    }
    for (int i = 0; i < g->nodes; i++) step[i] = (float)pulls[i];
    TRY(graph_solve(g, 1, step, SOLVER_TOLERANCE));
    double moved = 0;
    for (int i = 0; i < g->nodes; i++) {
      r[i] += step[i];
      moved += fit_weight(f, i) * square(step[i]);
    }
    if (moved < square(NEWTON_TOLERANCE * f->accumulators->grid.dims) * f->total_weight &&
        iteration > 0)
      break;
  }
  return FESFM_OK;
}
