/* Least squares on a graph: solves (Laplacian + diagonal) x = b. */
#ifndef FESFM_ESTIMATE_GRAPH_H
#define FESFM_ESTIMATE_GRAPH_H

#include "fesfm.h"
#include "tuning/parameters.h"

typedef struct graph_edge {
  int from, to, axis, span; /* the last in cells */
  double weight, rise;
  double trust; /* the part of the rise that comes from the mean force */
} graph_edge;

typedef struct graph {
  int nodes, edge_count, blocks, degree; /* no node has more edges than `degree` */
  graph_edge *edges;
  double *anchor; /* the diagonal, which is positive */
  int *block; /* nodes that lie together share one, for the preconditioner */
} graph;

enum { GRAPH_MAX_COLUMNS = MAX_POPULATIONS };

/* `sides` has `columns` right-hand sides, laid out as nodes x columns, and becomes the solutions.
 * Each residual falls by the factor `tolerance`, which single precision must be able to reach. */
fesfm_status graph_solve(const graph *g, int columns, float *sides, double tolerance);

#endif
