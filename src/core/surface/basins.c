#include "surface/basins.h"

#include "base/error.h"
#include "surface/flood.h"
#include "surface/jackknife.h"

/* Of the target's cells that have at least this coverage. */
static fesfm_status make_flood(const surface *f, coverage least, arena *memory, flood *out) {
  const window_fes *last = surface_last(f);
  const cv_grid *grid = &last->field.grid;
  double *height = NEW(memory, double, grid_size(grid));
  if (!height) return OUT_OF_MEMORY();
  for (int cell = 0; cell < grid_size(grid); cell++)
    height[cell] = last->coverage[cell] >= least ? window_height(last, f->transforms, cell) : NAN;
  return flood_make(grid, height, memory, out);
}

static void place_of(const surface *f, int cell, double *y) {
  grid_centre(&surface_last(f)->field.grid, cell, y);
  for (int a = 0; a < f->dims; a++) y[a] = transform_value(&f->transforms[a], y[a]);
}

/* The change of a pool's free energy without each jackknife block. */
static jackknife average_deviations(const surface *f, const flood *water, int pool, double mass) {
  const window_fes *last = surface_last(f);
  jackknife mean = {0};
  for (int cell = 0; cell < grid_size(water->grid); cell++) {
    if (water->owner[cell] < 0 || flood_pool(water, cell) != pool) continue;
    for (int p = 0; p < f->populations; p++)
      mean.deviations[p] +=
          exp(-water->height[cell]) / mass * last->deviations[cell * f->populations + p];
  }
  return mean;
}

fesfm_status basins_find(const surface *f, basin *basins, int *count) {
  SCRATCH(scratch);
  flood water;
  TRY(make_flood(f, COVERAGE_SOUND, &scratch, &water));
  const int size = grid_size(water.grid);
  ranked *pools = NEW(&scratch, ranked, size);
  double total = 0;
  jackknife first = {0};
  if (!pools) return OUT_OF_MEMORY();
  for (int cell = 0; cell < size; cell++) pools[cell].cell = cell;
  flood_basins(&water);
  for (const ranked *c = water.cells; c < water.cells + water.count; c++) {
    pools[flood_pool(&water, c->cell)].key -= exp(-c->key);
    total += exp(-c->key);
  }
  ranked_sort(pools, size);

  for (*count = 0; *count < MAX_BASINS && pools[*count].key < exp(-HIGHEST_BASIN) * pools->key;
       ++*count) {
    const ranked *pool = &pools[*count];
    basin *b = &basins[*count];
    const jackknife own = average_deviations(f, &water, pool->cell, -pool->key);
    if (*count == 0) first = own;
    *b = (basin){.cell = pool->cell,
                 .probability = -pool->key / total,
                 .free_energy = log(pools->key / pool->key),
                 .error = *count ? jackknife_error(&own, &first, f->systematic) : 0};
    place_of(f, pool->cell, b->bottom);
  }
  return FESFM_OK;
}

/* Here every two pools that meet become one. */
fesfm_status basins_find_passes(const surface *f, double (*passes)[FESFM_MAX_CVS], int *count) {
  SCRATCH(scratch);
  flood water;
  TRY(make_flood(f, COVERAGE_WEAK, &scratch, &water));
  const cv_grid *grid = water.grid;
  int *owner = water.owner, basin_count = 0;
  char *holds_basin = NEW(&scratch, char, grid_size(grid));
  basin basins[MAX_BASINS];
  if (!holds_basin) return OUT_OF_MEMORY();
  TRY(basins_find(f, basins, &basin_count));
  for (int k = 0; k < basin_count; k++) holds_basin[basins[k].cell] = 1;
  *count = 0;
  for (const ranked *c = water.cells; c < water.cells + water.count && *count < basin_count - 1;
       c++) {
    owner[c->cell] = c->cell;
    for (int side = 0; side < 2 * grid->dims; side++) {
      const int next = grid_neighbour(grid, c->cell, side / 2, side % 2 ? 1 : -1);
      if (next < 0 || owner[next] < 0) continue;
      const int own = flood_pool(&water, c->cell), other = flood_pool(&water, next);
      if (own == other) continue;
      if (holds_basin[own] && holds_basin[other]) place_of(f, c->cell, passes[(*count)++]);
      if (holds_basin[own]) owner[other] = own;
      else owner[own] = other;
    }
  }
  return FESFM_OK;
}
