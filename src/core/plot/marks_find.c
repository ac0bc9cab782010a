/* Chooses what to mark. */
#include "base/error.h"
#include "plot/marks.h"

static void add(marks *m, const table_point *point, int is_pass) {
  for (const mark *other = m->items; other < m->items + m->count; other++)
    if (other->point.cell == point->cell) return;
  m->items[m->count++] = (mark){*point, is_pass};
}

/* From the lowest up. One at the rim of the coverage is only where the samples end. */
static int list_minima(const barrier_map *map, double top, int *minima) {
  const flood *water = &map->basins;
  int count = 0;
  for (const ranked *c = water->cells;
       c < water->cells + water->count && c->key < top && count < MAX_BASINS; c++)
    if (flood_pool(water, c->cell) == c->cell && !table_point_at(map->table, c->cell).ends_coverage)
      minima[count++] = c->cell;
  return count;
}

fesfm_status marks_find(const fesfm_surface *s, const table *t, int all, const fesfm_barrier *b,
                        marks *out) {
  SCRATCH(scratch);
  *out = (marks){.barrier = b, .grid = &t->grid, .kt = s->model->notes.kt};
  if (b) {
    add(out, &b->points[b->pass], 1);
    add(out, b->points, 0);
    add(out, &b->points[b->count - 1], 0);
  }
  if (!all) return FESFM_OK;
  barrier_map map;
  int minima[MAX_BASINS];
  TRY(barrier_map_make(t, &scratch, &map));
  const int count = list_minima(&map, fmax(HIGHEST_BASIN, s->model->surface.height), minima);
  for (int k = 0; k < count; k++) {
    const table_point minimum = stationary_near(t, minima[k]);
    add(out, &minimum, 0);
  }
  for (int k = 1; k < count; k++) {
    barrier found;
    if (barrier_to_nearest(&map, minima, k, &found) >= 0 && barrier_is_known(&found) &&
        !barrier_may_be_lower(t, &found))
      add(out, &found.pass, 1);
  }
  return FESFM_OK;
}
