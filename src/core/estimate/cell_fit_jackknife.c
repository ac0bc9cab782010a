/* The jackknife of a fit, to first order in the mean forces. */
#include "base/error.h"
#include "base/numeric.h"
#include "estimate/cell_fit.h"

static float rest_of(float share) {
  return share < MOST_BLOCK_SHARE ? 1 - share : LEAST_REST_SHARE;
}

/* Leaving a population out changes the mean forces, and so the rise along each edge. */
static fesfm_status find_pulls(fit *f, arena *memory) {
  SCRATCH(scratch);
  const graph *g = &f->graph;
  const int n = f->populations, dims = f->accumulators->grid.dims;
  float *changes = NEW(&scratch, float, (g->nodes * dims * n));
  f->pulls = NEW(memory, float, (g->nodes * n));
  if (!changes || !f->pulls) return OUT_OF_MEMORY();
  for (int i = 0; i < g->nodes; i++)
    for (int p = 0; p < n; p++) {
      const double *sums = accumulator_cell(&f->accumulators[p], f->cell[i]),
                   scale = f->factors[p] / (fit_weight(f, i) * rest_of(f->shares[i * n + p]));
      for (int a = 0, force = ACCUMULATOR_FORCE; a < dims; a++, force += 2)
        changes[(i * dims + a) * n + p] =
            (float)(scale * (sums[0] * fit_means(f, i)[force] - sums[force]));
    }
  for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++)
    for (int p = 0; p < n; p++) {
      double change = (changes[(e->from * dims + e->axis) * n + p] +
                       changes[(e->to * dims + e->axis) * n + p]) *
                      (e->span / 2.0);
      if (e->trust < 1)
        change = mix(logf(rest_of(f->shares[e->from * n + p]) / rest_of(f->shares[e->to * n + p])),
                     change, e->trust);
      const float pull = (float)(e->weight * change);
      f->pulls[e->to * n + p] += pull;
      f->pulls[e->from * n + p] -= pull;
    }
  return FESFM_OK;
}

fesfm_status fit_jackknife(fit *f, arena *memory, float *deviations) {
  const graph *g = &f->graph;
  const int n = f->populations;
  if (!f->pulls) TRY(find_pulls(f, memory));
  for (int i = 0; i < g->nodes; i++)
    for (int e = i * n; e < (i + 1) * n; e++)
      deviations[e] = f->pulls[e] -
                      (float)g->anchor[i] * logf(rest_of(f->shares[e]) * (float)n / (float)(n - 1));
  TRY(graph_solve(g, n, deviations, SOLVER_TOLERANCE));
  const float scale = sqrtf(1 - 1 / (float)n);
  for (float *row = deviations; row < deviations + (size_t)g->nodes * n; row += n) {
    float mean = 0;
    for (int p = 0; p < n; p++) mean += row[p];
    for (int p = 0; p < n; p++) row[p] = (row[p] - mean / (float)n) * scale;
  }
  return FESFM_OK;
}
