/* The lowest paths between all cells of a grid, as a minimum spanning tree. Each cell is joined to
 * its neighbour of steepest descent, and a pass is joined to both its sides. So a path follows the
 * valleys, and no other between its ends has a lower highest point. */
#ifndef FESFM_SURFACE_PATH_TREE_H
#define FESFM_SURFACE_PATH_TREE_H

#include "surface/flood.h"

typedef struct path_tree {
  int *parent; /* -1 for a root */
} path_tree;

/* Fills a dry flood, and drains it again. The array is made in `memory`. */
fesfm_status path_tree_make(flood *water, arena *memory, path_tree *out);
/* Lists the cells of the path, with both ends, and returns how many; 0 if there is no path. */
int path_tree_route(path_tree *tree, int from, int to, int *cells);

/* The local minimum that steepest descent leads to. */
int path_descend(const flood *water, int cell);

#endif
