/* Floods the surface from below. Where two pools meet, the shallower one is absorbed unless it is
 * deep enough to be a basin of its own. */
#include "surface/basins.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

typedef struct ranked {
  double key;
  int cell;
} ranked;

static int by_key(const void *a, const void *b) {
  const ranked *first = a, *second = b;
  return first->key != second->key ? (first->key > second->key) - (first->key < second->key)
                                   : first->cell - second->cell;
}

static int pool_of(const int *owner, int cell) {
  while (owner[cell] != cell) cell = owner[cell];
  return cell;
}

/* Lists the cells with at least some coverage, from the lowest up, and returns how many. No cell
 * has an owner yet. */
static int rank_cells(const surface *f, coverage least, ranked *cells, int *owner) {
  const window_fes *last = surface_last(f);
  int count = 0;
  for (int cell = 0; cell < grid_size(&last->field.grid); cell++) {
    owner[cell] = -1;
    if (last->coverage[cell] >= least)
      cells[count++] = (ranked){window_height(last, f->transforms, cell), cell};
  }
  qsort(cells, (size_t)count, sizeof *cells, by_key);
  return count;
}

static void place_of(const surface *f, int cell, double *y) {
  grid_centre(&surface_last(f)->field.grid, cell, y);
  for (int a = 0; a < f->dims; a++) y[a] = transform_value(&f->transforms[a], y[a]);
}

/* A pool is named by its lowest cell. */
static void flood(const surface *f, const ranked *cells, int count, const double *height,
                  int *owner) {
  const cv_grid *grid = &surface_last(f)->field.grid;
  for (const ranked *c = cells; c < cells + count; c++) {
    int pools[2 * FESFM_MAX_CVS], found = 0, downhill = c->cell;
    for (int side = 0; side < 2 * grid->dims; side++) {
      const int next = grid_neighbour(grid, c->cell, side / 2, side % 2 ? 1 : -1);
      if (next < 0 || owner[next] < 0) continue;
      pools[found++] = next;
      if (downhill == c->cell || height[next] < height[downhill]) downhill = next;
    }
    owner[c->cell] = found ? pool_of(owner, downhill) : c->cell;
    for (int k = 0; k < found; k++) {
      const int a = pool_of(owner, pools[k]), b = pool_of(owner, c->cell),
                upper = height[a] > height[b] ? a : b;
      if (a != b && c->key - height[upper] < LEAST_BASIN_DEPTH) owner[upper] = a + b - upper;
    }
  }
}

/* The change of a pool's free energy without each jackknife block. */
static void average_deviations(const surface *f, const int *owner, const double *height, int pool,
                               double mass, double *means) {
  const window_fes *last = surface_last(f);
  for (int cell = 0; cell < grid_size(&last->field.grid); cell++) {
    if (owner[cell] < 0 || pool_of(owner, cell) != pool) continue;
    for (int p = 0; p < f->populations; p++)
      means[p] += exp(-height[cell]) / mass * last->deviations[cell * f->populations + p];
  }
}

fesfm_status basins_find(const surface *f, basin *basins, int *count) {
  SCRATCH(scratch);
  const window_fes *last = surface_last(f);
  const int size = grid_size(&last->field.grid);
  ranked *cells = NEW(&scratch, ranked, size), *pools = NEW(&scratch, ranked, size);
  double *height = NEW(&scratch, double, size), total = 0, first[MAX_POPULATIONS] = {0};
  int *owner = NEW(&scratch, int, size);
  if (scratch.failed) return OUT_OF_MEMORY();
  const int sound = rank_cells(f, COVERAGE_SOUND, cells, owner);
  for (int cell = 0; cell < size; cell++) pools[cell].cell = cell;
  for (const ranked *c = cells; c < cells + sound; c++) height[c->cell] = c->key;
  flood(f, cells, sound, height, owner);
  for (const ranked *c = cells; c < cells + sound; c++) {
    pools[pool_of(owner, c->cell)].key -= exp(-c->key);
    total += exp(-c->key);
  }
  qsort(pools, (size_t)size, sizeof *pools, by_key);

  for (*count = 0; *count < MAX_BASINS && pools[*count].key < exp(-HIGHEST_BASIN) * pools->key;
       ++*count) {
    const ranked *pool = &pools[*count];
    basin *b = &basins[*count];
    double means[MAX_POPULATIONS] = {0}, variance = *count ? square(f->systematic) : 0;
    average_deviations(f, owner, height, pool->cell, -pool->key, *count ? means : first);
    for (int p = 0; p < f->populations && *count; p++) variance += square(means[p] - first[p]);
    *b = (basin){.cell = pool->cell,
                 .probability = -pool->key / total,
                 .free_energy = log(pools->key / pool->key),
                 .error = sqrt(variance)};
    place_of(f, pool->cell, b->bottom);
  }
  return FESFM_OK;
}

/* Here every two pools that meet become one. */
fesfm_status basins_find_passes(const surface *f, double (*passes)[FESFM_MAX_CVS], int *count) {
  SCRATCH(scratch);
  const cv_grid *grid = &surface_last(f)->field.grid;
  ranked *cells = NEW(&scratch, ranked, grid_size(grid));
  int *owner = NEW(&scratch, int, grid_size(grid)), basin_count = 0;
  char *holds_basin = NEW(&scratch, char, grid_size(grid));
  basin basins[MAX_BASINS];
  if (scratch.failed) return OUT_OF_MEMORY();
  TRY(basins_find(f, basins, &basin_count));
  for (int k = 0; k < basin_count; k++) holds_basin[basins[k].cell] = 1;
  const int covered = rank_cells(f, COVERAGE_WEAK, cells, owner);
  *count = 0;
  for (const ranked *c = cells; c < cells + covered && *count < basin_count - 1; c++) {
    owner[c->cell] = c->cell;
    for (int side = 0; side < 2 * grid->dims; side++) {
      const int next = grid_neighbour(grid, c->cell, side / 2, side % 2 ? 1 : -1);
      if (next < 0 || owner[next] < 0) continue;
      const int own = pool_of(owner, c->cell), other = pool_of(owner, next);
      if (own == other) continue;
      if (holds_basin[own] && holds_basin[other]) place_of(f, c->cell, passes[(*count)++]);
      if (holds_basin[own]) owner[other] = own;
      else owner[own] = other;
    }
  }
  return FESFM_OK;
}
