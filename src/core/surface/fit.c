#include "surface/fit.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

static double *means_of(const fit *f, int node) { return f->means + (size_t)node * (size_t)tally_width(f->tallies); }

double fit_weight(const fit *f, int node) { return means_of(f, node)[0]; }

double fit_share(const fit *f, int node, int population) {
  return f->factors[population] * tally_cell(&f->tallies[population], f->cell[node])[0] / fit_weight(f, node);
}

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
  for (int c = 0; c < cells; c++) heaviest = fmax(heaviest, fit_weight(f, c));
  for (int c = 0; c < cells; c++) {
    const double weight = fit_weight(f, c);
    node[c] = weight > 1e-9 * heaviest ? f->graph.nodes++ : -1;
    if (node[c] < 0) continue;
    f->cell[node[c]] = c;
    for (int e = 1; e < width; e++) means_of(f, node[c])[e] = means_of(f, c)[e] / weight;
    means_of(f, node[c])[0] = weight / heaviest;
  }
  for (int p = 0; p < f->populations; p++) f->factors[p] /= heaviest;
  f->log_unit = scale + log(heaviest / visits);
}

fesfm_status fit_prepare(const tally *tallies, int populations, const chart *charts, arena *memory, fit *f) {
  const cv_grid *grid = &tallies->grid;
  const int cells = grid_size(grid), across = (int[]){64, 10, 5}[grid->dims - 1];
  *f = (fit){.tallies = tallies, .populations = populations, .cell = NEW(memory, int, cells),
             .means = NEW(memory, double, cells * tally_width(tallies)), .log_measure = NEW(memory, double, cells)};
  graph *g = &f->graph;
  *g = (graph){.edges = NEW(memory, graph_edge, cells * grid->dims), .anchor = NEW(memory, double, cells),
               .block = NEW(memory, int, cells)};
  int *node = NEW(memory, int, cells), block_of[128] = {0};
  if (memory->failed) return OUT_OF_MEMORY();
  pool(f, node);
  for (int i = 0; i < g->nodes; i++) {
    double s[FESFM_MAX_CVS];
    grid_centre(grid, f->cell[i], s);
    f->log_measure[i] = chart_log_measure(charts, grid->dims, s);
    int place = 0;
    for (int a = 0; a < grid->dims; a++) {
      place = place * across + grid_place(grid, f->cell[i], a) * across / grid->cells[a];
      const int next = grid_neighbour(grid, f->cell[i], a, 1), j = next < 0 ? -1 : node[next];
      if (j >= 0) g->edges[g->edge_count++] = (graph_edge){i, j, a, 2 / (1 / fit_weight(f, i) + 1 / fit_weight(f, j))};
    }
    if (!block_of[place]) block_of[place] = ++g->blocks;
    g->block[i] = block_of[place] - 1;
  }
  return FESFM_OK;
}

/* The trapezoid rule, with each mean force placed at the mean position of its records. */
static double rise_along(const fit *f, const graph_edge *e) {
  const double *from = means_of(f, e->from), *to = means_of(f, e->to);
  double rise = from[TALLY_FORCE + 2 * e->axis] + to[TALLY_FORCE + 2 * e->axis];
  for (int a = 0; a < 2 * f->tallies->grid.dims; a += 2)
    rise += (from[TALLY_FORCE + a] - to[TALLY_FORCE + a]) * (from[TALLY_OFFSET + a] + to[TALLY_OFFSET + a]);
  return rise / 2;
}

/* Newton's method, from the logarithm of the weights. */
fesfm_status fit_solve(fit *f, double reach, double *r) {
  SCRATCH(scratch);
  graph *g = &f->graph;
  double *step = NEW(&scratch, double, g->nodes);
  if (!step) return OUT_OF_MEMORY();
  for (int i = 0; i < g->nodes; i++) r[i] = f->log_measure[i] - log(fit_weight(f, i));
  for (int iteration = 0; iteration < 12; iteration++) {
    for (int i = 0; i < g->nodes; i++) { /* the cap keeps a stray cell from taking over */
      const double seen = fit_weight(f, i), expected = fmin(exp(f->log_measure[i] - r[i]), 1e3 * seen);
      g->anchor[i] = fmax(expected, seen / 2) / square(reach);
      step[i] = (expected - seen) / square(reach);
    }
    for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++) {
      const double pull = e->weight * (rise_along(f, e) - (r[e->to] - r[e->from]));
      step[e->to] += pull;
      step[e->from] -= pull;
    }
    TRY(graph_solve(g, 1, step, 1e-3));
    double moved = 0, total = 0;
    for (int i = 0; i < g->nodes; i++) {
      r[i] += step[i];
      moved += fit_weight(f, i) * square(step[i]);
      total += fit_weight(f, i);
    }
    if (moved < square(2e-3) * total && iteration > 0) break;
  }
  return FESFM_OK;
}

/* The change of a mean force when a population is left out. */
static double force_change(const fit *f, int node, int axis, int population) {
  const double *sums = tally_cell(&f->tallies[population], f->cell[node]);
  const int force = TALLY_FORCE + 2 * axis;
  const double excess = f->factors[population] * (sums[force] - sums[0] * means_of(f, node)[force]) / fit_weight(f, node);
  return -excess / fmax(1 - fit_share(f, node, population), 0.1);
}

fesfm_status fit_replicas(const fit *f, double *replicas) {
  const graph *g = &f->graph;
  const int n = f->populations;
  for (int i = 0; i < g->nodes; i++)
    for (int p = 0; p < n; p++) replicas[i * n + p] = -g->anchor[i] * log(fmax(1 - fit_share(f, i, p), 0.1) * n / (n - 1));
  for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++)
    for (int p = 0; p < n; p++) {
      const double pull = e->weight * (force_change(f, e->from, e->axis, p) + force_change(f, e->to, e->axis, p)) / 2;
      replicas[e->to * n + p] += pull;
      replicas[e->from * n + p] -= pull;
    }
  TRY(graph_solve(g, n, replicas, 3e-3));
  for (double *row = replicas; row < replicas + (size_t)g->nodes * n; row += n) {
    double mean = 0;
    for (int p = 0; p < n; p++) mean += row[p] / n;
    for (int p = 0; p < n; p++) row[p] = (row[p] - mean) * sqrt((n - 1.0) / n);
  }
  return FESFM_OK;
}
