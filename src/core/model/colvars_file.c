/* The surface in Colvars's multicolumn format, as the three files that its ABF writes and reads. */
#include <math.h>

#include "base/error.h"
#include "base/output.h"
#include "model/view.h"

typedef enum part { PART_PMF, PART_GRAD, PART_COUNT } part;

typedef struct content {
  const fesfm_surface *surface;
  enum part part;
} content;

/* Colvars reads no comment before the last row. */
static fesfm_status write_part(FILE *file, const void *data) {
  const content *c = data;
  const table *t = &c->surface->table;
  const cv_grid *grid = &t->grid;
  const fesfm_model *model = c->surface->model;
  fprintf(file, "# %d\n", grid->dims);
  for (int a = 0; a < grid->dims; a++)
    fprintf(file, "# %.12g %.12g %d %d\n", grid->low[a], grid->step[a], grid->cells[a],
            grid->periodic[a]);
  for (int i = 0; i < grid_size(grid); i++) {
    double y[FESFM_MAX_CVS];
    grid_centre(grid, i, y);
    if (grid_place(grid, i, grid->dims - 1) == 0) fputc('\n', file);
    for (int a = 0; a < grid->dims; a++) fprintf(file, "%.12g ", y[a]);
    if (c->part == PART_PMF) fprintf(file, " %.7g", model->notes.kt * table_filled(t, i));
    for (int a = 0; a < grid->dims && c->part == PART_GRAD; a++)
      fprintf(file, " %.7g", model->notes.kt * table_slope(t, i, a));
    /* Enough for ABF to trust. */
    if (c->part == PART_COUNT) fputs(isnan(t->value[i]) ? " 0" : " 1000", file);
    fputc('\n', file);
  }
  fprintf(file, "# FESFM: F = -kT log(density of the CVs): %s\n",
          (const char *[]){"its value", "its gradient", "where it is known"}[c->part]);
  model_write_header(model, c->surface->time, file);
  for (int a = 0; a < grid->dims; a++) model_write_column(c->surface->transforms[a], a, file);
  return FESFM_OK;
}

fesfm_status surface_write_colvars(const fesfm_surface *s, const char *prefix) {
  for (part k = PART_PMF; k <= PART_COUNT; k++) {
    char path[4200];
    snprintf(path, sizeof path, "%s.%s", prefix, (const char *[]){"pmf", "grad", "count"}[k]);
    TRY(output_write(path, write_part, &(content){s, k}));
  }
  return FESFM_OK;
}
