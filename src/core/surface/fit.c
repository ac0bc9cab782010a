#include "surface/fit.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

static double *means_of(const fit *f, int node) {
  return f->means + (size_t)node * (size_t)tally_width(f->tallies);
}

static double weight_of(const fit *f, int node) { return means_of(f, node)[0]; }

/* Populations count by their estimates of Z, which makes the sums unbiased however small each is.
 * Sets `node` of each cell, or -1. */
static void pool(fit *f, int *node) {
  const int cells = grid_size(&f->tallies->grid), width = tally_width(f->tallies);
  double scale = -INFINITY, visits = 0, heaviest = 0;
  for (int p = 0; p < f->populations; p++) scale = fmax(scale, f->tallies[p].scale);
  for (int p = 0; p < f->populations && isfinite(scale); p++) {
    f->factors[p] = exp(f->tallies[p].scale - scale);
    visits += f->tallies[p].visits;
    for (int e = 0; e < cells * width; e++) f->means[e] += f->factors[p] * f->tallies[p].sums[e];
  }
  for (int c = 0; c < cells; c++) heaviest = fmax(heaviest, weight_of(f, c));
  for (int c = 0; c < cells; c++) {
    const double weight = weight_of(f, c);
    node[c] = weight > 1e-9 * heaviest ? f->graph.nodes++ : -1;
    if (node[c] < 0) continue;
    f->cell[node[c]] = c;
    for (int e = 1; e < width; e++) means_of(f, node[c])[e] = means_of(f, c)[e] / weight;
    means_of(f, node[c])[0] = weight / heaviest;
  }
  for (int p = 0; p < f->populations; p++) f->factors[p] /= heaviest;
  f->log_unit = scale + log(heaviest / visits);
}

static void find_shares(fit *f) {
  for (int i = 0; i < f->graph.nodes; i++) f->whole_weight += weight_of(f, i);
  for (int i = 0; i < f->graph.nodes; i++)
    for (int p = 0; p < f->populations; p++) {
      const double own = f->factors[p] * tally_cell(&f->tallies[p], f->cell[i])[0];
      f->shares[i * f->populations + p] = (float)(own / weight_of(f, i));
      f->whole_shares[p] += own / f->whole_weight;
    }
}

/* The next node along an axis, if it has weight enough to correct this one; else -1. */
static int next_node(const fit *f, int node, int axis, int direction) {
  const int cell = grid_neighbour(&f->tallies->grid, f->cell[node], axis, direction),
            next = cell < 0 ? -1 : f->node[cell];
  return next >= 0 && weight_of(f, next) > 0.1 * weight_of(f, node) ? next : -1;
}

double fit_bulge(const fit *f, const double *r, int node) {
  double sum = 0;
  for (int a = 0; a < f->tallies->grid.dims; a++) {
    const int below = next_node(f, node, a, -1), above = next_node(f, node, a, 1);
    if (below >= 0 && above >= 0) sum += (r[below] - 2 * r[node] + r[above]) / 24;
  }
  return sum;
}

/* The trapezoid rule, with each mean force placed at the mean position of its records, and with
 * the end correction that makes it of fourth order. */
static double rise_along(const fit *f, const graph_edge *e) {
  const double *from = means_of(f, e->from), *to = means_of(f, e->to);
  double rise = from[TALLY_FORCE + 2 * e->axis] + to[TALLY_FORCE + 2 * e->axis];
  for (int a = 0; a < 2 * f->tallies->grid.dims; a += 2)
    rise += (from[TALLY_FORCE + a] - to[TALLY_FORCE + a]) *
            (from[TALLY_OFFSET + a] + to[TALLY_OFFSET + a]);
  const int force = TALLY_FORCE + 2 * e->axis, before = next_node(f, e->from, e->axis, -1),
            after = next_node(f, e->to, e->axis, 1);
  if (before >= 0 && after >= 0)
    rise += (from[force] + to[force] - means_of(f, before)[force] - means_of(f, after)[force]) / 12;
  return rise / 2;
}

fesfm_status fit_prepare(const tally *tallies, int populations, const chart *charts, arena *memory,
                         fit *f) {
  const cv_grid *grid = &tallies->grid;
  const int cells = grid_size(grid), across = (int[]){64, 10, 5}[grid->dims - 1];
  *f = (fit){.tallies = tallies,
             .populations = populations,
             .cell = NEW(memory, int, cells),
             .means = NEW(memory, double, (cells * tally_width(tallies))),
             .log_measure = NEW(memory, double, cells)};
  graph *g = &f->graph;
  *g = (graph){.degree = 2 * grid->dims,
               .edges = NEW(memory, graph_edge, cells * grid->dims),
               .anchor = NEW(memory, double, cells),
               .block = NEW(memory, int, cells)};
  int *node = f->node = NEW(memory, int, cells), block_of[128] = {0};
  if (memory->failed) return OUT_OF_MEMORY();
  pool(f, node);
  f->shares = NEW(memory, float, (g->nodes * populations));
  if (!f->shares) return OUT_OF_MEMORY();
  find_shares(f);
  for (int i = 0; i < g->nodes; i++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, f->cell[i], s);
    f->log_measure[i] = chart_log_measure(charts, grid->dims, s);
    int place = 0;
    for (int a = 0; a < grid->dims; a++) {
      place = place * across + grid_place(grid, f->cell[i], a) * across / grid->cells[a];
      const int next = grid_neighbour(grid, f->cell[i], a, 1), j = next < 0 ? -1 : node[next];
      if (j >= 0)
        g->edges[g->edge_count++] =
            (graph_edge){i, j, a, 2 / (1 / weight_of(f, i) + 1 / weight_of(f, j)), 0};
    }
    if (!block_of[place]) block_of[place] = ++g->blocks;
    g->block[i] = block_of[place] - 1;
  }
  for (graph_edge *e = g->edges; e < g->edges + g->edge_count; e++) e->rise = rise_along(f, e);
  return FESFM_OK;
}

/* Newton's method, by default from the logarithm of the weights. */
fesfm_status fit_solve(fit *f, double reach, const double *guess, double *r) {
  SCRATCH(scratch);
  graph *g = &f->graph;
  double *pulls = NEW(&scratch, double, g->nodes);
  float *step = NEW(&scratch, float, g->nodes);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < g->nodes; i++)
    r[i] = guess ? guess[i] : f->log_measure[i] - log(weight_of(f, i));
  for (int iteration = 0; iteration < 12; iteration++) {
    for (int i = 0; i < g->nodes; i++) { /* the cap keeps a stray cell from taking over */
      const double seen = weight_of(f, i),
                   expected = fmin(exp(f->log_measure[i] - r[i]), 1e3 * seen);
      g->anchor[i] = fmax(expected, seen / 2) / square(reach);
      pulls[i] = (expected - seen) / square(reach);
    }
    for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++) {
      const double pull = e->weight * (e->rise - (r[e->to] - r[e->from]));
      pulls[e->to] += pull;
      pulls[e->from] -= pull;
    }
    for (int i = 0; i < g->nodes; i++) step[i] = (float)pulls[i];
    TRY(graph_solve(g, 1, step, 0.01));
    double moved = 0;
    for (int i = 0; i < g->nodes; i++) {
      r[i] += step[i];
      moved += weight_of(f, i) * square(step[i]);
    }
    if (moved < square(0.01 * f->tallies->grid.dims) * f->whole_weight && iteration > 0) break;
  }
  return FESFM_OK;
}

/* Neither a heavy neighbour nor a population that is heavy everywhere hides that others
 * were here. */
double fit_support(const fit *f, int node) {
  const cv_grid *grid = &f->tallies->grid;
  double weights[GRAPH_MAX_COLUMNS] = {0}, total = 0;
  for (int side = -1; side < 2 * grid->dims; side++) {
    const int cell =
        side < 0 ? f->cell[node] : grid_neighbour(grid, f->cell[node], side / 2, side % 2 ? 1 : -1);
    if (cell < 0 || f->node[cell] < 0) continue;
    const double weight = fmin(weight_of(f, f->node[cell]), 2 * weight_of(f, node));
    for (int p = 0; p < f->populations; p++)
      weights[p] += weight * f->shares[f->node[cell] * f->populations + p];
  }
  for (int p = 0; p < f->populations; p++)
    total += weights[p] /= fmax(1, f->whole_shares[p] * f->populations / 2);
  return square(total) / inner(f->populations, weights, weights);
}

static float rest_of(float share) { return share < 0.9F ? 1 - share : 0.1F; }

/* Leaving a population out changes the mean forces, and so the rise along each edge. */
static fesfm_status find_pulls(fit *f, arena *memory) {
  SCRATCH(scratch);
  const graph *g = &f->graph;
  const int n = f->populations, dims = f->tallies->grid.dims;
  float *changes = NEW(&scratch, float, (g->nodes * dims * n));
  f->pulls = NEW(memory, float, (g->nodes * n));
  if (!changes || !f->pulls) return OUT_OF_MEMORY();
  for (int i = 0; i < g->nodes; i++)
    for (int p = 0; p < n; p++) {
      const double *sums = tally_cell(&f->tallies[p], f->cell[i]),
                   scale = f->factors[p] / (weight_of(f, i) * rest_of(f->shares[i * n + p]));
      for (int a = 0, force = TALLY_FORCE; a < dims; a++, force += 2)
        changes[(i * dims + a) * n + p] =
            (float)(scale * (sums[0] * means_of(f, i)[force] - sums[force]));
    }
  for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++)
    for (int p = 0; p < n; p++) {
      const float pull = (float)e->weight *
                         (changes[(e->from * dims + e->axis) * n + p] +
                          changes[(e->to * dims + e->axis) * n + p]) /
                         2;
      f->pulls[e->to * n + p] += pull;
      f->pulls[e->from * n + p] -= pull;
    }
  return FESFM_OK;
}

fesfm_status fit_replicas(fit *f, arena *memory, float *replicas) {
  const graph *g = &f->graph;
  const int n = f->populations;
  if (!f->pulls) TRY(find_pulls(f, memory));
  for (int i = 0; i < g->nodes; i++)
    for (int e = i * n; e < (i + 1) * n; e++)
      replicas[e] = f->pulls[e] -
                    (float)g->anchor[i] * logf(rest_of(f->shares[e]) * (float)n / (float)(n - 1));
  TRY(graph_solve(g, n, replicas, 0.01));
  const float scale = sqrtf(1 - 1 / (float)n);
  for (float *row = replicas; row < replicas + (size_t)g->nodes * n; row += n) {
    float mean = 0;
    for (int p = 0; p < n; p++) mean += row[p];
    for (int p = 0; p < n; p++) row[p] = (row[p] - mean / (float)n) * scale;
  }
  return FESFM_OK;
}
