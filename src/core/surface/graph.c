/* Conjugate gradients. The preconditioner is the diagonal, plus an exact solution on the blocks,
 * which takes care of the smooth errors that would otherwise need hundreds of iterations. */
#include "surface/graph.h"

#include <string.h>

#include "base/arena.h"
#include "base/eigen.h"
#include "base/error.h"

typedef struct solver {
  const graph *g;
  size_t columns;
  double *diagonal, *factor, *coarse;
  int has_coarse;
} solver;

static void prepare(solver *s) {
  const graph *g = s->g;
  const size_t n = (size_t)g->blocks;
  for (int i = 0; i < g->nodes; i++) {
    s->diagonal[i] = g->anchor[i];
    s->factor[(n + 1) * (size_t)g->block[i]] += g->anchor[i];
  }
  for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++) {
    const size_t a = (size_t)g->block[e->from], b = (size_t)g->block[e->to];
    s->diagonal[e->from] += e->weight;
    s->diagonal[e->to] += e->weight;
    if (a == b) continue;
    s->factor[a * n + a] += e->weight;
    s->factor[b * n + b] += e->weight;
    s->factor[a * n + b] -= e->weight;
    s->factor[b * n + a] -= e->weight;
  }
  s->has_coarse = cholesky_factor(g->blocks, s->factor);
}

static void multiply(const solver *s, const double *restrict x, double *restrict out) {
  const graph *g = s->g;
  const size_t m = s->columns;
  for (size_t i = 0; i < (size_t)g->nodes; i++)
    for (size_t c = 0; c < m; c++) out[i * m + c] = s->diagonal[i] * x[i * m + c];
  for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++) {
    const size_t a = (size_t)e->from * m, b = (size_t)e->to * m;
    for (size_t c = 0; c < m; c++) out[a + c] -= e->weight * x[b + c];
    for (size_t c = 0; c < m; c++) out[b + c] -= e->weight * x[a + c];
  }
}

static void precondition(const solver *s, const double *restrict residual, double *restrict out) {
  const graph *g = s->g;
  const size_t m = s->columns;
  memset(s->coarse, 0, (size_t)g->blocks * m * sizeof *s->coarse);
  for (size_t i = 0; i < (size_t)g->nodes && s->has_coarse; i++)
    for (size_t c = 0; c < m; c++) s->coarse[(size_t)g->block[i] * m + c] += residual[i * m + c];
  if (s->has_coarse) cholesky_solve(g->blocks, s->factor, (int)m, s->coarse);
  for (size_t i = 0; i < (size_t)g->nodes; i++) {
    const double inverse = 1 / s->diagonal[i];
    for (size_t c = 0; c < m; c++) out[i * m + c] = inverse * residual[i * m + c] + s->coarse[(size_t)g->block[i] * m + c];
  }
}

static void products(const solver *s, const double *a, const double *b, double *restrict sums) {
  memset(sums, 0, s->columns * sizeof *sums);
  for (size_t i = 0; i < (size_t)s->g->nodes * s->columns; i += s->columns)
    for (size_t c = 0; c < s->columns; c++) sums[c] += a[i + c] * b[i + c];
}

fesfm_status graph_solve(const graph *g, int columns, double *sides, double tolerance) {
  SCRATCH(scratch);
  const size_t m = (size_t)columns, size = (size_t)g->nodes * m;
  solver s = {g, m, NEW(&scratch, double, g->nodes), NEW(&scratch, double, g->blocks * g->blocks),
              NEW(&scratch, double, g->blocks * columns), 0};
  double *residual = COPY(&scratch, double, sides, size), *image = NEW(&scratch, double, size);
  double *direction = NEW(&scratch, double, size);
  if (scratch.failed) return OUT_OF_MEMORY();
  prepare(&s);
  double *x = memset(sides, 0, size * sizeof *sides);
  double goal[GRAPH_MAX_COLUMNS] = {0}, last[GRAPH_MAX_COLUMNS] = {0}, now[GRAPH_MAX_COLUMNS], step[GRAPH_MAX_COLUMNS];
  for (int iteration = 0; iteration < 1000; iteration++) {
    precondition(&s, residual, image);
    products(&s, residual, image, now);
    int done = 1;
    for (size_t c = 0; c < m; c++) {
      if (iteration == 0) goal[c] = tolerance * tolerance * now[c];
      done &= !(now[c] > goal[c]);
      step[c] = last[c] > 0 ? now[c] / last[c] : 0;
      last[c] = now[c];
    }
    if (done) break;
    for (size_t i = 0; i < size; i += m)
      for (size_t c = 0; c < m; c++) direction[i + c] = image[i + c] + step[c] * direction[i + c];
    multiply(&s, direction, image);
    products(&s, direction, image, step);
    for (size_t c = 0; c < m; c++) step[c] = step[c] > 0 ? now[c] / step[c] : 0;
    for (size_t i = 0; i < size; i += m)
      for (size_t c = 0; c < m; c++) {
        x[i + c] += step[c] * direction[i + c];
        residual[i + c] -= step[c] * image[i + c];
      }
  }
  return FESFM_OK;
}
