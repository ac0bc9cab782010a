#include "estimate/merge.h"

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/cell_graph.h"

enum { OWN, OTHER, SIDES };

typedef struct merger {
  struct graph graph;
  int *cell;
  double (*weights)[SIDES]; /* of each node; 0 where a side has no coverage */
  double (*edge_weights)[SIDES];
} merger;

/* The constant in each column that brings the other's values to the own ones. Where no cell has
 * both, it is that of the other's continuation. */
static void find_shifts(const merger *m, int columns, const float *own, const float *other,
                        double *shifts) {
  double total = 0;
  for (int i = 0; i < m->graph.nodes; i++) {
    const double *w = m->weights[i],
                 weight = edge_weight(w[OWN], w[OTHER]) + square(LEAST_CELL_WEIGHT) * w[OWN];
    total += weight;
    for (int c = 0, e = m->cell[i] * columns; c < columns; c++, e++)
      shifts[c] += weight * (own[e] - other[e]);
  }
  for (int c = 0; c < columns; c++) shifts[c] /= total;
}

/* The values are cells x columns. It starts from the weighted mean of the two in each cell. */
static fesfm_status blend(const merger *m, int columns, float *own, const float *other) {
  SCRATCH(scratch);
  const graph *g = &m->graph;
  double shifts[GRAPH_MAX_COLUMNS] = {0};
  float *means = NEW(&scratch, float, (g->nodes * columns)),
        *pulls = NEW(&scratch, float, (g->nodes * columns));
  if (scratch.failed) return OUT_OF_MEMORY();
  find_shifts(m, columns, own, other, shifts);
  for (int i = 0; i < g->nodes; i++) {
    const double share = m->weights[i][OTHER] / (m->weights[i][OWN] + m->weights[i][OTHER]);
    for (int c = 0, e = m->cell[i] * columns; c < columns; c++, e++)
      means[i * columns + c] = (float)mix(own[e], other[e] + shifts[c], share);
  }
  for (int k = 0; k < g->edge_count; k++) {
    const graph_edge *e = &g->edges[k];
    const int from = m->cell[e->from] * columns, to = m->cell[e->to] * columns;
    for (int c = 0; c < columns; c++) {
      const double rise = (double)means[e->to * columns + c] - means[e->from * columns + c];
      const float pull =
          (float)(m->edge_weights[k][OWN] * (own[to + c] - own[from + c] - rise) +
                  m->edge_weights[k][OTHER] * (other[to + c] - other[from + c] - rise));
      pulls[e->to * columns + c] += pull;
      pulls[e->from * columns + c] -= pull;
    }
  }
  TRY(graph_solve(g, columns, pulls, SOLVER_TOLERANCE));
  for (int i = 0; i < g->nodes; i++)
    for (int c = 0; c < columns; c++)
      own[m->cell[i] * columns + c] = means[i * columns + c] + pulls[i * columns + c];
  return FESFM_OK;
}

static fesfm_status prepare(merger *m, const window_fes *const *sides, double crossover,
                            arena *memory) {
  const cv_grid *grid = &sides[OWN]->field.grid;
  const int size = grid_size(grid);
  int *node = NEW(memory, int, size), nodes = 0;
  double most = 0;
  m->cell = NEW(memory, int, size);
  m->weights = arena_alloc(memory, (size_t)size, sizeof *m->weights);
  m->edge_weights = arena_alloc(memory, (size_t)size * grid->dims, sizeof *m->edge_weights);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int cell = 0; cell < size; cell++) {
    node[cell] = sides[OWN]->coverage[cell] || sides[OTHER]->coverage[cell] ? nodes : -1;
    if (node[cell] >= 0) m->cell[nodes++] = cell;
    most = fmax(most, sides[OWN]->samples[cell] + sides[OTHER]->samples[cell]);
  }
  graph *g = &m->graph;
  *g = cell_graph(grid, nodes, m->cell, node, 1, memory);
  if (memory->failed) return OUT_OF_MEMORY();
  for (int i = 0; i < nodes; i++)
    for (int s = 0; s < SIDES; s++) {
      if (!sides[s]->coverage[m->cell[i]]) continue;
      m->weights[i][s] = fmax(sides[s]->samples[m->cell[i]] / most, LEAST_CELL_WEIGHT);
      g->anchor[i] += m->weights[i][s] / square(crossover);
    }
  for (int k = 0; k < g->edge_count; k++)
    for (int s = 0; s < SIDES; s++)
      g->edges[k].weight += m->edge_weights[k][s] =
          edge_weight(m->weights[g->edges[k].from][s], m->weights[g->edges[k].to][s]);
  return FESFM_OK;
}

fesfm_status window_merge(window_fes *own, const window_fes *other, double crossover,
                          int populations) {
  SCRATCH(scratch);
  merger m = {0};
  TRY(prepare(&m, (const window_fes *[]){own, other}, crossover, &scratch));
  TRY(blend(&m, 1, own->level, other->level));
  if (populations > 0) TRY(blend(&m, populations, own->deviations, other->deviations));
  for (int cell = 0; cell < grid_size(&own->field.grid); cell++) {
    own->samples[cell] += other->samples[cell];
    own->coverage[cell] = (unsigned char)int_max(own->coverage[cell], other->coverage[cell]);
  }
  return FESFM_OK;
}
