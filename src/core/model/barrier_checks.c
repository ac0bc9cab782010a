/* The reasons to doubt a barrier. */
#include "base/error.h"
#include "base/words.h"
#include "model/barrier_answer.h"
#include "surface/region.h"

/* Of the integral over the CVs that are not kept, at one point of those that are. */
static fesfm_status find_shortfall(const fesfm_barrier *b, int cell, double *shortfall) {
  SCRATCH(scratch);
  const fesfm_surface *s = b->surface;
  double y[FESFM_MAX_CVS], ends[2 * FESFM_MAX_CVS];
  region_slices parts;
  grid_centre(&b->table.grid, cell, y);
  for (int k = 0; k < 2 * FESFM_MAX_CVS; k++) ends[k] = k % 2 ? INFINITY : -INFINITY;
  for (int k = 0; k < 2 * s->dims; k++)
    ends[2 * view_cv(s, k / 2) + k % 2] = y[k / 2] + (k % 2 - 0.5) * b->table.grid.step[k / 2];
  TRY(region_slice(&s->model->surface, s->request.progress, ends, 0, &scratch, &parts));
  const region column = region_sum(parts.slices, parts.count);
  *shortfall = region_shortfall(&column);
  return FESFM_OK;
}

static void warn_of_path(fesfm_barrier *b, const barrier *found) {
  const model_notes *notes = &b->surface->model->notes;
  const int dims = b->surface->dims;
  char *text = b->height.warnings;
  const size_t size = sizeof b->height.warnings;
  if (barrier_may_be_lower(&b->table, found))
    words_append(
        text, size,
        "A lower path may lead through points without samples, so the barrier is only an "
        "upper limit. It may be as low as %.3g %s. Run longer, or with a greater height.\n",
        notes->kt * (found->hidden_pass - found->from.value), notes->energy_unit);
  if (found->pass.ends_grid)
    words_append(text, size,
                 "The pass lies at the edge of the surface, at (%s), so there may be a lower one "
                 "beyond. If the CV can go further, widen its range.\n",
                 view_place(dims, found->pass.y).text);
  if (table_point_is_outer(&found->from))
    words_append(text, size,
                 "The first basin is lowest at the edge of the surface or of its samples, at (%s), "
                 "so the barrier depends on where those end.\n",
                 view_place(dims, found->from.y).text);
}

fesfm_status barrier_check(fesfm_barrier *b, const barrier *found) {
  const fesfm_model *model = b->surface->model;
  double at_start = 0, at_pass = 0;
  warn_of_path(b, found);
  if (b->surface->dims == model->surface.dims) return FESFM_OK;
  TRY(find_shortfall(b, found->from.cell, &at_start));
  TRY(find_shortfall(b, found->pass.cell, &at_pass));
  const double shortfall = fmax(at_start, at_pass);
  b->height.error = hypot(b->height.error, model->notes.kt * shortfall);
  view_warn_of_shortfall(shortfall, b->height.warnings, sizeof b->height.warnings);
  return FESFM_OK;
}
