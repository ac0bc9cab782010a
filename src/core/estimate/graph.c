/* Conjugate gradients. The preconditioner is the diagonal, plus an exact solution on the blocks,
 * which takes care of the smooth errors that would otherwise need hundreds of iterations. */
#include "estimate/graph.h"

#include <string.h>

#include "base/arena.h"
#include "base/eigen.h"
#include "base/error.h"

typedef struct link {
  int node;
  float weight;
} link;

typedef struct solver {
  const graph *g;
  link *links; /* `degree` for each node; spare ones have no weight */
  float *anchor, *inverse, *x, *residual, *direction, *image, *correction;
  double *factor, *coarse;
  int has_coarse;
} solver;

static void prepare(solver *s, int *filled) {
  const graph *g = s->g;
  const int n = g->blocks;
  for (int i = 0; i < g->nodes; i++) {
    s->inverse[i] = s->anchor[i] = (float)g->anchor[i];
    s->factor[(n + 1) * g->block[i]] += g->anchor[i];
  }
  for (const graph_edge *e = g->edges; e < g->edges + g->edge_count; e++)
    for (int end = 0; end < 2; end++) {
      const int i = end ? e->to : e->from, j = e->from + e->to - i;
      s->links[i * g->degree + filled[i]++] = (link){j, (float)e->weight};
      s->inverse[i] += (float)e->weight;
      if (g->block[i] == g->block[j]) continue;
      s->factor[g->block[i] * (n + 1)] += e->weight;
      s->factor[g->block[i] * n + g->block[j]] -= e->weight;
    }
  for (int i = 0; i < g->nodes; i++) s->inverse[i] = 1 / s->inverse[i];
  s->has_coarse = cholesky_factor(n, s->factor);
}

/* These are inlined for a fixed number of columns, m, so that their inner loops become vectors. */
#define FOR_COLUMNS _Pragma("omp simd") for (int c = 0; c < m; c++)
#define INLINED static inline __attribute__((always_inline))

/* image = A direction. Gives direction . image. */
INLINED void multiply(const solver *s, int m, float *product) {
  const link *next = s->links;
  float total[GRAPH_MAX_COLUMNS] = {0}, sum[GRAPH_MAX_COLUMNS];
  for (int i = 0; i < s->g->nodes; i++) {
    const float *own = s->direction + i * m;
    FOR_COLUMNS sum[c] = s->anchor[i] * own[c];
    for (const link *end = next + s->g->degree; next < end; next++) {
      FOR_COLUMNS sum[c] += next->weight * (own[c] - s->direction[next->node * m + c]);
    }
    FOR_COLUMNS total[c] += own[c] * (s->image[i * m + c] = sum[c]);
  }
  FOR_COLUMNS product[c] = total[c];
}

/* Steps along the direction, and solves the blocks for the new residual. Gives the product of that
 * with its preconditioned self. */
INLINED void advance(const solver *s, int m, const float *step, float *product) {
  const graph *g = s->g;
  float total[GRAPH_MAX_COLUMNS] = {0};
  memset(s->correction, 0, sizeof(float) * g->blocks * m);
  for (int i = 0; i < g->nodes; i++) {
    FOR_COLUMNS {
      const float r = s->residual[i * m + c] -= step[c] * s->image[i * m + c];
      s->x[i * m + c] += step[c] * s->direction[i * m + c];
      s->correction[g->block[i] * m + c] += r;
      total[c] += s->inverse[i] * r * r;
    }
  }
  for (int e = 0; e < g->blocks * m; e++) s->coarse[e] = s->has_coarse ? s->correction[e] : 0;
  if (s->has_coarse) cholesky_solve(g->blocks, s->factor, m, s->coarse);
  for (int e = 0; e < g->blocks * m; e++) {
    total[e % m] += s->correction[e] * (float)s->coarse[e];
    s->correction[e] = (float)s->coarse[e];
  }
  FOR_COLUMNS product[c] = total[c];
}

INLINED void iterate(const solver *s, int m, float tolerance) {
  float goal[GRAPH_MAX_COLUMNS] = {0}, last[GRAPH_MAX_COLUMNS] = {0}, step[GRAPH_MAX_COLUMNS] = {0},
        now[GRAPH_MAX_COLUMNS];
  for (int iteration = 0; iteration < MOST_SOLVER_STEPS; iteration++) {
    advance(s, m, step, now);
    int done = 1;
    for (int c = 0; c < m; c++) {
      if (iteration == 0) goal[c] = tolerance * tolerance * now[c];
      done &= !(now[c] > goal[c]);
      step[c] = last[c] > 0 ? now[c] / last[c] : 0;
      last[c] = now[c];
    }
    if (done) return;
    for (int i = 0; i < s->g->nodes; i++) {
      FOR_COLUMNS s->direction[i * m + c] = s->inverse[i] * s->residual[i * m + c] +
                                            s->correction[s->g->block[i] * m + c] +
                                            step[c] * s->direction[i * m + c];
    }
    multiply(s, m, step);
    for (int c = 0; c < m; c++) step[c] = step[c] > 0 ? now[c] / step[c] : 0;
  }
}

fesfm_status graph_solve(const graph *g, int columns, float *sides, double tolerance) {
  SCRATCH(scratch);
  const int size = g->nodes * columns;
  solver s = {.g = g,
              .links = NEW(&scratch, link, g->nodes * g->degree),
              .anchor = NEW(&scratch, float, g->nodes),
              .inverse = NEW(&scratch, float, g->nodes),
              .x = sides,
              .residual = COPY(&scratch, float, sides, size),
              .direction = NEW(&scratch, float, size),
              .image = NEW(&scratch, float, size),
              .correction = NEW(&scratch, float, (g->blocks * columns)),
              .factor = NEW(&scratch, double, g->blocks * g->blocks),
              .coarse = NEW(&scratch, double, (g->blocks * columns))};
  int *filled = NEW(&scratch, int, g->nodes);
  if (scratch.failed) return OUT_OF_MEMORY();
  prepare(&s, filled);
  memset(sides, 0, sizeof(float) * size);
  if (columns == 1) iterate(&s, 1, (float)tolerance);
  else if (columns == GRAPH_MAX_COLUMNS) iterate(&s, GRAPH_MAX_COLUMNS, (float)tolerance);
  else iterate(&s, columns, (float)tolerance);
  return FESFM_OK;
}
