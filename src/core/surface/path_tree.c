#include "surface/path_tree.h"

#include <math.h>

#include "base/error.h"

enum { MOST_NEIGHBOURS = 27 };

/* The cells around one, across corners too, with the slope up to each. Returns how many. */
static int list_slopes(const flood *water, int cell, ranked *around) {
  static const double inverse_length[] = {0, 1, 0.7071067811865476, 0.5773502691896258};
  int count = 1, axes[MOST_NEIGHBOURS] = {0};
  around[0] = (ranked){0, cell};
  for (int a = 0; a < water->grid->dims; a++)
    for (int direction = -1, known = count; direction <= 1; direction += 2) {
      const int next = grid_neighbour(water->grid, cell, a, direction);
      for (int k = 0; k < known && next >= 0; k++, count++) {
        const int other = around[k].cell + next - cell;
        axes[count] = axes[k] + 1;
        around[count] = (ranked){
            (water->height[other] - water->height[cell]) * inverse_length[axes[count]], other};
      }
    }
  return count;
}

int path_descend(const flood *water, int cell) {
  for (;;) {
    ranked around[MOST_NEIGHBOURS];
    int best = 0;
    for (int k = 1, count = list_slopes(water, cell, around); k < count; k++)
      if (around[k].key < around[best].key) best = k;
    if (best == 0) return cell;
    cell = around[best].cell;
  }
}

static void make_root(path_tree *tree, int cell) {
  for (int below = -1; cell >= 0;) {
    const int above = tree->parent[cell];
    tree->parent[cell] = below;
    below = cell;
    cell = above;
  }
}

/* The steepest way down into a pool that is not yet the cell's own; -1 if there is none. */
static int next_outlet(const flood *water, const ranked *around, int count) {
  const int own = flood_pool(water, around->cell);
  const ranked *best = NULL;
  for (const ranked *n = around + 1; n < around + count; n++)
    if (water->owner[n->cell] >= 0 && (!best || n->key < best->key) &&
        flood_pool(water, n->cell) != own)
      best = n;
  return best ? best->cell : -1;
}

fesfm_status path_tree_make(flood *water, arena *memory, path_tree *out) {
  out->parent = NEW(memory, int, grid_size(water->grid));
  if (!out->parent) return OUT_OF_MEMORY();
  for (int cell = 0; cell < grid_size(water->grid); cell++) out->parent[cell] = -1;
  for (const ranked *c = water->cells; c < water->cells + water->count; c++) {
    ranked around[MOST_NEIGHBOURS];
    const int count = list_slopes(water, c->cell, around);
    water->owner[c->cell] = c->cell;
    for (int outlet = 0; (outlet = next_outlet(water, around, count)) >= 0;) {
      make_root(out, c->cell);
      out->parent[c->cell] = outlet;
      flood_merge(water, flood_pool(water, outlet), flood_pool(water, c->cell));
    }
  }
  flood_drain(water);
  return FESFM_OK;
}

int path_tree_route(path_tree *tree, int from, int to, int *cells) {
  int count = 0;
  make_root(tree, to);
  for (int cell = from; cell >= 0; cell = tree->parent[cell]) cells[count++] = cell;
  return cells[count - 1] == to ? count : 0;
}
