#include "model/barrier_summary.h"

#include "base/error.h"
#include "base/words.h"
#include "model/view.h"
#include "surface/barrier.h"

enum { COLUMN = 25 };

static void describe(const table *t, const barrier *b, double kt, char *line, size_t size) {
  const table_point *ends[2] = {&b->from, &b->to};
  for (int k = 0; k < 2; k++) {
    char cell[64] = "";
    if (barrier_is_known(b)) {
      const barrier_height rise = barrier_rise(t, ends[k], &b->pass);
      words_append(cell, sizeof cell, "%10.4g +- %.2g", kt * rise.value, kt * rise.error);
    } else {
      words_append(cell, sizeof cell, "  at least %.3g", kt * (b->hidden_pass - ends[k]->value));
    }
    words_append(line, size, "%-*s  ", COLUMN, cell);
  }
  if (!barrier_is_known(b)) {
    words_append(line, size, "unknown: each path crosses points without samples");
    return;
  }
  words_append(line, size, "%s", view_place(t->grid.dims, b->pass.y).text);
  if (barrier_may_be_lower(t, b))
    words_append(line, size, "; a lower path may cross points without samples");
  if (b->pass.ends_grid || table_point_is_outer(&b->from) || table_point_is_outer(&b->to))
    words_append(line, size, "; %s is at the edge of the surface",
                 b->pass.ends_grid ? "the pass" : "a minimum");
}

fesfm_status barrier_summary_log(const fesfm_model *model, const basin *basins, int count,
                                 logger out) {
  SCRATCH(scratch);
  fesfm_surface whole = {.model = model, .time = 1};
  table t;
  barrier_map map;
  int minima[MAX_BASINS];
  char title[64] = "";
  TRY(view_locate(&whole));
  TRY(view_fine_table(&whole, ALL_AXES, &scratch, &t));
  TRY(barrier_map_make(&t, &scratch, &map));
  for (int k = 0; k < count; k++)
    minima[k] = barrier_map_minimum(&map, grid_locate(&t.grid, basins[k].bottom));
  words_append(title, sizeof title, "barrier (%s)", model->notes.energy_unit);
  log_line(out, " from  to  %-*s  %-*s  pass at", COLUMN, title, COLUMN, "barrier back");
  for (int k = 1; k < count; k++) {
    barrier b;
    char line[256] = "";
    const int nearest = barrier_to_nearest(&map, minima, k, &b);
    if (nearest < 0) {
      log_line(out, "%5s %3d  F has no separate minimum there", "", k + 1);
      continue;
    }
    describe(&t, &b, model->notes.kt, line, sizeof line);
    log_line(out, "%5d %3d  %s", nearest + 1, k + 1, line);
  }
  return FESFM_OK;
}
