#include "model/view.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

static fesfm_status fill(fesfm_surface *s) {
  const surface *f = &s->model->surface;
  TRY(model_progress(s->model, s->time, &s->request.progress));
  TRY(table_make_as(f, s->request, &s->memory, &s->table));
  for (int a = 0, kept = 0; a < f->dims; a++)
    if (!s->request.keep || s->request.keep >> a & 1) s->transforms[kept++] = &f->transforms[a];
  return FESFM_OK;
}

fesfm_status fesfm_surface_create(const fesfm_model *model, double time, int bins, int keep,
                                  fesfm_surface **out) {
  fesfm_surface *s = calloc(1, sizeof *s);
  if (!s) return OUT_OF_MEMORY();
  *s = (fesfm_surface){.model = model,
                       .time = time,
                       .request = {.bins = bins ? bins : (int)model->notes.bins, .keep = keep}};
  const fesfm_status status = fill(s);
  if (status == FESFM_OK) *out = s;
  else fesfm_surface_free(s);
  return status;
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
  *free_energy = s->model->notes.kt * table_at(&s->table, f, s->request.progress, point, error);
  *error *= s->model->notes.kt;
}

void fesfm_surface_free(fesfm_surface *s) {
  if (s) arena_free(&s->memory);
  free(s);
}
