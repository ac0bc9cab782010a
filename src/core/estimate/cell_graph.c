#include "estimate/cell_graph.h"

graph cell_graph(const cv_grid *grid, int nodes, const int *cell, const int *node, int most_span,
                 arena *memory) {
  const int across = COARSE_CELLS(grid->dims);
  int block_of[128] = {0};
  graph g = {.nodes = nodes,
             .degree = 2 * grid->dims,
             .edges = NEW(memory, graph_edge, nodes * grid->dims),
             .anchor = NEW(memory, double, nodes),
             .block = NEW(memory, int, nodes)};
  for (int i = 0; i < nodes && !memory->failed; i++) {
    int place = 0;
    for (int a = 0; a < grid->dims; a++) {
      place = place * across + grid_place(grid, cell[i], a) * across / grid->cells[a];
      int next = grid_neighbour(grid, cell[i], a, 1), span = 1;
      for (; next >= 0 && node[next] < 0 && span < most_span; span++)
        next = grid_neighbour(grid, next, a, 1);
      if (next >= 0 && node[next] >= 0)
        g.edges[g.edge_count++] =
            (graph_edge){.from = i, .to = node[next], .axis = a, .span = span};
    }
    if (!block_of[place]) block_of[place] = ++g.blocks;
    g.block[i] = block_of[place] - 1;
  }
  return g;
}
