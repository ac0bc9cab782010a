#include "model/barrier_answer.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/words.h"
#include "tuning/parameters.h"

static fesfm_status locate(const fesfm_barrier *b, const double *point, const char *which,
                           int *cell) {
  const fesfm_surface *s = b->surface;
  const cv_range range = grid_range(&b->table.grid);
  double y[FESFM_MAX_CVS];
  for (int a = 0; a < s->dims; a++) {
    const double slack = b->table.grid.step[a] / 2;
    y[a] = transform_fold(s->transforms[a], point[a]);
    if (b->table.grid.periodic[a] && isfinite(y[a])) continue;
    if (!(y[a] >= range.low[a] - slack && y[a] <= range.high[a] + slack))
      return FAIL(FESFM_BAD_INPUT,
                  "The %s point of the barrier has %g for CV '%s'. Give a value on the surface, "
                  "which spans %.5g to %.5g",
                  which, point[a], s->transforms[a]->name, range.low[a], range.high[a]);
    y[a] = clamp(y[a], range.low[a], range.high[a]);
  }
  *cell = grid_locate(&b->table.grid, y);
  if (*cell >= 0 && !isnan(b->table.value[*cell])) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "The model has no samples at the %s point of the barrier, (%s). Choose another in "
              "its basin, where F is not nan, or run longer",
              which, view_place(s->dims, point).text);
}

/* Within one basin, two points may still lie in dips of their own. */
static fesfm_status find_minima(fesfm_barrier *b, const barrier_map *map, const int *cells,
                                int *minima) {
  for (int k = 0; k < 2; k++) minima[k] = barrier_map_minimum(map, cells[k]);
  if (minima[0] != minima[1]) return FESFM_OK;
  for (int k = 0; k < 2; k++) minima[k] = path_descend(&map->basins, cells[k]);
  if (minima[0] == minima[1])
    return FAIL(FESFM_BAD_INPUT,
                "Both points of the barrier lie in the basin with its minimum at (%s). Choose "
                "points in two basins; a plot shows them",
                view_place(b->surface->dims, stationary_near(&b->table, minima[0]).y).text);
  words_append(b->height.warnings, sizeof b->height.warnings,
               "The two points of the barrier lie in one basin: the dip of one of them is less "
               "than %g kT deep, and may be noise.\n",
               LEAST_BASIN_DEPTH);
  return FESFM_OK;
}

static fesfm_status fill(fesfm_barrier *b, const double *from, const double *to) {
  SCRATCH(scratch);
  const model_notes *notes = &b->surface->model->notes;
  const int dims = b->surface->dims;
  int cells[2], minima[2];
  barrier_map map;
  TRY(view_fine_table(b->surface, ALL_AXES, &b->memory, &b->table));
  TRY(locate(b, from, "first", &cells[0]));
  TRY(locate(b, to, "second", &cells[1]));
  TRY(barrier_map_make(&b->table, &scratch, &map));
  TRY(find_minima(b, &map, cells, minima));
  const barrier found = barrier_between(&map, minima[0], minima[1]);
  if (!barrier_is_known(&found))
    return FAIL(FESFM_BAD_SYSTEM,
                "Each path from (%s) to (%s) crosses points without samples, so the barrier is not "
                "known. It is at least %.3g %s. Run longer, or with a range or a greater height",
                view_place(dims, found.from.y).text, view_place(dims, found.to.y).text,
                notes->kt * (found.hidden_pass - found.from.value), notes->energy_unit);
  TRY(barrier_path(&map, &found, &b->memory, &b->points, &b->count));
  while (b->points[b->pass].cell != found.pass.cell) b->pass++;
  const barrier_height height = barrier_rise(&b->table, &found.from, &found.pass);
  b->height.value = notes->kt * height.value;
  b->height.error = notes->kt * height.error;
  return barrier_check(b, &found);
}

fesfm_status fesfm_barrier_create(const fesfm_surface *s, const double *from, const double *to,
                                  fesfm_barrier **out) {
  fesfm_barrier *b = calloc(1, sizeof *b);
  if (!b) return OUT_OF_MEMORY();
  b->surface = s;
  b->is_pmf = s->is_pmf;
  const fesfm_status status = fill(b, from, to);
  if (status == FESFM_OK) *out = b;
  else fesfm_barrier_free(b);
  return status;
}

void fesfm_barrier_height(const fesfm_barrier *b, fesfm_answer *answer) { *answer = b->height; }

int fesfm_barrier_point_count(const fesfm_barrier *b) { return b->count; }

int fesfm_barrier_pass(const fesfm_barrier *b) { return b->pass; }

void fesfm_barrier_free(fesfm_barrier *b) {
  if (b) arena_free(&b->memory);
  free(b);
}
