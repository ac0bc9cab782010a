/* The surface as text. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/output.h"
#include "model/view.h"

void view_write_warnings(const char *lines, FILE *file) {
  for (const char *line = lines; *line; line += strspn(line, "\n")) {
    const int length = (int)strcspn(line, "\n");
    fprintf(file, "# WARNING: %.*s\n", length, line);
    line += length;
  }
}

void view_write_axes(const fesfm_surface *s, FILE *file) {
  model_write_header(s->model, s->time, file);
  for (int a = 0; a < s->dims; a++) model_write_column(s->transforms[a], a, file);
}

static void write_point(const cv_grid *grid, int point, FILE *file) {
  double y[FESFM_MAX_CVS];
  grid_centre(grid, point, y);
  for (int a = 0; a < grid->dims; a++)
    fprintf(file, "%.10g ", fabs(y[a]) < 1e-9 * grid->step[a] ? 0 : y[a]);
}

void view_write_pairs(const fesfm_surface *s, const double *columns, int pairs, FILE *file) {
  const size_t size = (size_t)grid_size(&s->table.grid);
  for (size_t i = 0; i < size; i++) {
    write_point(&s->table.grid, (int)i, file);
    for (int k = 0; k < pairs; k++) {
      const double *value = columns + 2 * size * k + i;
      if (isnan(*value)) fputs("nan nan", file);
      else fprintf(file, "%.10g %.4g", *value, value[size]);
      fputc(k + 1 < pairs ? ' ' : '\n', file);
    }
  }
}

static fesfm_status write_rows(FILE *file, const void *data) {
  const fesfm_surface *c = data;
  const model_notes *notes = &c->model->notes;
  const cv_grid *grid = &c->table.grid;
  fprintf(file, "# FESFM %s, with its minimum at 0\n",
          c->is_pmf ? "potential of mean force: W = -kT log(density of the CVs / their Jacobian)"
                    : "free energy surface: F = -kT log(density of the CVs)");
  view_write_axes(c, file);
  fprintf(file, "# column %d: %c at the point [%s]; nan where there is no evidence\n",
          grid->dims + 1, c->is_pmf ? 'W' : 'F', notes->energy_unit);
  fprintf(file, "# column %d: its standard error [%s], rms %.4f kT within %g kT of the minimum\n",
          grid->dims + 2, notes->energy_unit, c->table.rms_error, c->table.relevant_height);
  fprintf(file, "# %d of %d points are left out\n", table_left_out(&c->table), grid_size(grid));
  for (int i = 0; i < grid_size(grid); i++) {
    write_point(grid, i, file);
    if (isnan(c->table.value[i])) fputs("nan nan\n", file);
    else fprintf(file, "%.7g %.4g\n", notes->kt * c->table.value[i], notes->kt * c->table.error[i]);
  }
  return FESFM_OK;
}

fesfm_status fesfm_surface_write(const fesfm_surface *s, fesfm_format format, const char *path) {
  if (s->is_pmf && format != FESFM_TABLE)
    return FAIL(FESFM_BAD_INPUT,
                "The files for PLUMED and Colvars hold F with its geometric factors, as those "
                "programs expect. Write them without removing the Jacobian");
  if (format == FESFM_PLUMED_GRID) return surface_write_plumed(s, path);
  return format == FESFM_COLVARS ? surface_write_colvars(s, path)
                                 : output_write(path, write_rows, s);
}
