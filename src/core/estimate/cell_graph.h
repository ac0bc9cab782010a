/* The graph of some cells of a grid. */
#ifndef FESFM_ESTIMATE_CELL_GRAPH_H
#define FESFM_ESTIMATE_CELL_GRAPH_H

#include "estimate/graph.h"
#include "surface/grid.h"

/* `cell` is that of each node, and `node` that of each cell, or -1. A node gets an edge to the
 * next along each axis, if that is within `most_span` cells. The edges have no weights yet. Check
 * memory->failed afterwards. */
graph cell_graph(const cv_grid *grid, int nodes, const int *cell, const int *node, int most_span,
                 arena *memory);

/* The weight of an edge between cells with so many samples. */
static inline double edge_weight(double a, double b) { return a + b > 0 ? 2 * a * b / (a + b) : 0; }

#endif
