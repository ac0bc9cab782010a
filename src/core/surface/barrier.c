#include "surface/barrier.h"

#include "base/error.h"
#include "tuning/parameters.h"

static fesfm_status make_hopeful_tree(const table *t, arena *memory, path_tree *out) {
  SCRATCH(scratch);
  double *height = NEW(&scratch, double, grid_size(&t->grid));
  flood water;
  if (!height) return OUT_OF_MEMORY();
  for (int i = 0; i < grid_size(&t->grid); i++) height[i] = isnan(t->value[i]) ? 0 : t->value[i];
  TRY(flood_make(&t->grid, height, &scratch, &water));
  return path_tree_make(&water, memory, out);
}

fesfm_status barrier_map_make(const table *t, arena *memory, barrier_map *out) {
  *out = (barrier_map){.table = t, .route = NEW(memory, int, grid_size(&t->grid))};
  TRY(flood_make(&t->grid, t->value, memory, &out->basins));
  TRY(path_tree_make(&out->basins, memory, &out->covered));
  flood_basins(&out->basins);
  out->hopeful = out->covered;
  return table_left_out(t) > 0 ? make_hopeful_tree(t, memory, &out->hopeful) : FESFM_OK;
}

int barrier_map_minimum(const barrier_map *map, int cell) {
  return cell < 0 || isnan(map->table->value[cell]) ? -1 : flood_pool(&map->basins, cell);
}

/* The highest cell with coverage on a path; -1 if there is no path. */
static int summit(barrier_map *map, path_tree *tree, int from, int to) {
  const double *value = map->table->value;
  const int count = path_tree_route(tree, from, to, map->route);
  int top = from;
  for (int k = 0; k < count; k++)
    if (value[map->route[k]] > value[top]) top = map->route[k];
  return count ? top : -1;
}

barrier barrier_between(barrier_map *map, int from, int to) {
  const table *t = map->table;
  const int top = summit(map, &map->covered, from, to);
  barrier b = {.from = stationary_near(t, from),
               .to = stationary_near(t, to),
               .pass = {.cell = -1, .value = INFINITY},
               .hidden_pass = t->value[summit(map, &map->hopeful, from, to)]};
  if (top >= 0) b.pass = stationary_near(t, top);
  return b;
}

int barrier_to_nearest(barrier_map *map, const int *minima, int last, barrier *out) {
  int nearest = -1;
  for (int k = 0; k < last && minima[last] >= 0; k++) {
    if (minima[k] == minima[last]) return -1;
    if (minima[k] < 0) continue;
    const barrier b = barrier_between(map, minima[k], minima[last]);
    if (nearest >= 0 && b.pass.value >= out->pass.value) continue;
    *out = b;
    nearest = k;
  }
  return nearest;
}

barrier_height barrier_rise(const table *t, const table_point *from, const table_point *to) {
  return (barrier_height){
      to->value - from->value,
      from->cell == to->cell ? 0 : jackknife_error(&from->noise, &to->noise, t->systematic)};
}

int barrier_may_be_lower(const table *t, const barrier *b) {
  return t->value[b->pass.cell] - b->hidden_pass >
         fmax(NOTABLE_SHIFT, barrier_rise(t, &b->from, &b->pass).error);
}

/* A grid point beside the pass may lie off the floor of the valley, and so above the pass itself.
 * It is left out. */
fesfm_status barrier_path(barrier_map *map, const barrier *b, arena *memory, table_point **points,
                          int *count) {
  const int length = path_tree_route(&map->covered, b->from.cell, b->to.cell, map->route);
  table_point *next = *points = NEW(memory, table_point, length);
  if (!next) return OUT_OF_MEMORY();
  for (const int *cell = map->route; cell < map->route + length; cell++)
    if (*cell == b->from.cell) *next++ = b->from;
    else if (*cell == b->to.cell) *next++ = b->to;
    else if (*cell == b->pass.cell) *next++ = b->pass;
    else if (map->table->value[*cell] < b->pass.value) *next++ = table_point_at(map->table, *cell);
  *count = (int)(next - *points);
  return FESFM_OK;
}
