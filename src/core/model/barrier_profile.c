/* F along the path of a barrier, as rows and as text. */
#include "base/error.h"
#include "base/output.h"
#include "model/barrier_answer.h"

/* Each CV counts by the share of its span, so that units do not matter. */
static double step_length(const cv_grid *grid, const table_point *from, const table_point *to) {
  double squares = 0;
  for (int a = 0; a < grid->dims; a++) {
    const double share = (to->y[a] - from->y[a]) / (grid->cells[a] * grid->step[a]);
    squares += square(grid->periodic[a] ? remainder(share, 1) : share);
  }
  return sqrt(squares);
}

void fesfm_barrier_profile(const fesfm_barrier *b, double *rows) {
  const int dims = b->table.grid.dims, columns = dims + 3;
  const double kt = b->surface->model->notes.kt;
  double length = 0;
  for (int k = 0; k < b->count; k++) {
    const table_point *point = &b->points[k];
    const barrier_height rise = barrier_rise(&b->table, b->points, point);
    double *row = rows + k * columns;
    if (k > 0) length += step_length(&b->table.grid, point - 1, point);
    row[0] = length;
    for (int a = 0; a < dims; a++) row[1 + a] = point->y[a];
    row[dims + 1] = kt * rise.value;
    row[dims + 2] = kt * rise.error;
  }
  for (int k = 0; k < b->count && length > 0; k++) rows[k * columns] /= length;
}

static void write_head(FILE *file, const fesfm_barrier *b) {
  const fesfm_surface *s = b->surface;
  const char *unit = s->model->notes.energy_unit;
  fprintf(file, "# FESFM lowest path between two basins: the barrier is %.7g +- %.4g %s\n",
          b->height.value, b->height.error, unit);
  model_write_header(s->model, s->time, file);
  view_write_warnings(b->height.warnings, file);
  fputs("# column 1: share of the length of the path\n", file);
  for (int a = 0; a < s->dims; a++) model_write_column(s->transforms[a], a + 1, file);
  fprintf(file, "# column %d: %s, less that of the first row [%s]\n", s->dims + 2,
          b->is_pmf ? "the potential of mean force" : "F", unit);
  fprintf(file, "# column %d: the standard error of that difference [%s]\n", s->dims + 3, unit);
}

static fesfm_status write_rows(FILE *file, const void *content) {
  SCRATCH(scratch);
  const fesfm_barrier *b = content;
  const int columns = b->surface->dims + 3;
  double *rows = NEW(&scratch, double, (b->count * columns));
  if (!rows) return OUT_OF_MEMORY();
  fesfm_barrier_profile(b, rows);
  write_head(file, b);
  for (int k = 0; k < b->count * columns; k++)
    fprintf(file, "%.7g%c", rows[k], (k + 1) % columns ? ' ' : '\n');
  return FESFM_OK;
}

fesfm_status fesfm_barrier_write(const fesfm_barrier *b, const char *path) {
  return output_write(path, write_rows, b);
}
