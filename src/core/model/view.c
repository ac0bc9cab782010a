#include "model/view.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/words.h"
#include "model/joint.h"
#include "surface/pmf.h"
#include "surface/region.h"
#include "tuning/parameters.h"

fesfm_status view_locate(fesfm_surface *s) {
  const surface *f = &s->model->surface;
  s->dims = 0;
  for (int a = 0; a < f->dims; a++)
    if (!s->request.keep || s->request.keep >> a & 1) s->transforms[s->dims++] = &f->transforms[a];
  return model_progress(s->model, s->time, &s->request.progress);
}

int view_whole_cv(const fesfm_surface *s, int axis) {
  if (!s->joint) return view_cv(s, axis);
  unsigned rest = (unsigned)s->joint_keep;
  for (; axis > 0; axis--) rest &= rest - 1;
  return __builtin_ctz(rest);
}

fesfm_status view_fine_table(const fesfm_surface *s, int axes, arena *memory, table *out) {
  const surface *f = &s->model->surface;
  const cv_transform *kept[FESFM_MAX_CVS];
  table_request request = {.progress = s->request.progress, .bins = ANSWER_BINS(f->dims)};
  for (int a = 0, count = 0; a < s->dims; a++)
    if (axes >> a & 1) {
      request.keep |= 1 << view_cv(s, a);
      kept[count++] = s->transforms[a];
    }
  TRY(table_make_as(f, request, memory, out));
  if (s->is_pmf) pmf_from_table(out, kept);
  return FESFM_OK;
}

void view_warn_of_shortfall(double shortfall, char *text, size_t size) {
  if (shortfall > NOTABLE_SHIFT)
    words_append(text, size,
                 "Points without samples count as empty in an integral over the CVs, which may "
                 "shift this answer by %.2g kT. That is a guess, and part of its error. Run "
                 "longer.\n",
                 shortfall);
}

place_text view_place(int dims, const double *y) {
  place_text out = {""};
  for (int a = 0; a < dims; a++)
    words_append(out.text, sizeof out.text, "%s%.4g", a ? ", " : "", y[a]);
  return out;
}

static fesfm_status fill(fesfm_surface *s) {
  if (s->model->joint) {
    fesfm_model *kept = NULL;
    TRY(model_keep(s->joint = s->model, s->joint_keep = s->request.keep, s->time, &s->memory,
                   &kept));
    s->model = kept;
    s->request.keep = 0;
  }
  if (!s->request.bins) s->request.bins = (int)s->model->notes.bins;
  TRY(view_locate(s));
  return table_make_as(&s->model->surface, s->request, &s->memory, &s->table);
}

fesfm_status fesfm_surface_create(const fesfm_model *model, double time, int bins, int keep,
                                  fesfm_surface **out) {
  fesfm_surface *s = calloc(1, sizeof *s);
  if (!s) return OUT_OF_MEMORY();
  *s = (fesfm_surface){.model = model, .time = time, .request = {.bins = bins, .keep = keep}};
  const fesfm_status status = fill(s);
  if (status == FESFM_OK) *out = s;
  else fesfm_surface_free(s);
  return status;
}

void fesfm_surface_remove_jacobian(fesfm_surface *s) {
  if (!s->is_pmf) pmf_from_table(&s->table, s->transforms);
  s->is_pmf = 1;
}

int fesfm_surface_cv_count(const fesfm_surface *s) { return s->table.grid.dims; }

int fesfm_surface_bins(const fesfm_surface *s) { return s->table.grid.cells[0]; }

void fesfm_surface_axis(const fesfm_surface *s, int axis, double *values) {
  const cv_grid *grid = &s->table.grid;
  for (int i = 0; i < grid->cells[axis]; i++)
    values[i] = grid->low[axis] + (i + 0.5) * grid->step[axis];
}

void fesfm_surface_values(const fesfm_surface *s, double *free_energies, double *errors) {
  for (int i = 0; i < grid_size(&s->table.grid); i++) {
    free_energies[i] = s->model->notes.kt * s->table.value[i];
    errors[i] = s->model->notes.kt * s->table.error[i];
  }
}

void fesfm_surface_at(const fesfm_surface *s, const double *point, double *free_energy,
                      double *error) {
  const surface *f = &s->model->surface;
  *free_energy = *error = NAN;
  if (s->table.grid.dims < f->dims) return;
  *free_energy = table_at(&s->table, f, s->request.progress, point, error);
  if (s->is_pmf) *free_energy -= pmf_geometric_term(s->transforms, s->dims, point);
  *free_energy *= s->model->notes.kt;
  *error *= s->model->notes.kt;
}

fesfm_status fesfm_surface_between(const fesfm_surface *s, const double *from, const double *to,
                                   fesfm_answer *answer) {
  region_comparison found;
  TRY(s->joint ? model_joint_between(s->joint, s->time, from, to, &found)
               : region_difference(&s->model->surface, s->request.progress, from, to, &found));
  const double kt = s->model->notes.kt;
  *answer = (fesfm_answer){kt * found.gap, kt * found.error, ""};
  view_warn_of_shortfall(found.shortfall, answer->warnings, sizeof answer->warnings);
  return FESFM_OK;
}

void fesfm_surface_free(fesfm_surface *s) {
  if (s) arena_free(&s->memory);
  free(s);
}
