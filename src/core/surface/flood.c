#include "surface/flood.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "tuning/parameters.h"

static int by_key(const void *a, const void *b) {
  const ranked *first = a, *second = b;
  return first->key != second->key ? (first->key > second->key) - (first->key < second->key)
                                   : first->cell - second->cell;
}

void ranked_sort(ranked *items, int count) { qsort(items, (size_t)count, sizeof *items, by_key); }

fesfm_status flood_make(const cv_grid *grid, const double *height, arena *memory, flood *out) {
  const int size = grid_size(grid);
  *out = (flood){grid, height, NEW(memory, ranked, size), 0, NEW(memory, int, size)};
  if (memory->failed) return OUT_OF_MEMORY();
  for (int cell = 0; cell < size; cell++)
    if (!isnan(height[cell])) out->cells[out->count++] = (ranked){height[cell], cell};
  ranked_sort(out->cells, out->count);
  flood_drain(out);
  return FESFM_OK;
}

void flood_drain(flood *f) {
  for (int cell = 0; cell < grid_size(f->grid); cell++) f->owner[cell] = -1;
}

int flood_pool(const flood *f, int cell) {
  int *owner = f->owner;
  for (; owner[cell] != cell; cell = owner[cell])
    owner[cell] = owner[owner[cell]]; /* shortens the next search */
  return cell;
}

void flood_merge(flood *f, int first, int second) {
  if (f->height[first] > f->height[second]) f->owner[first] = second;
  else f->owner[second] = first;
}

void flood_basins(flood *f) {
  const double *height = f->height;
  for (const ranked *c = f->cells; c < f->cells + f->count; c++) {
    int wet[2 * FESFM_MAX_CVS], found = 0, downhill = c->cell;
    for (int side = 0; side < 2 * f->grid->dims; side++) {
      const int next = grid_neighbour(f->grid, c->cell, side / 2, side % 2 ? 1 : -1);
      if (next < 0 || f->owner[next] < 0) continue;
      wet[found++] = next;
      if (downhill == c->cell || height[next] < height[downhill]) downhill = next;
    }
    f->owner[c->cell] = found ? flood_pool(f, downhill) : c->cell;
    for (int k = 0; k < found; k++) {
      const int a = flood_pool(f, wet[k]), b = flood_pool(f, c->cell);
      if (a != b && c->key - fmax(height[a], height[b]) < LEAST_BASIN_DEPTH) flood_merge(f, a, b);
    }
  }
}
