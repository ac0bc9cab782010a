/* The surface as a grid of PLUMED: in kJ/mol, nm and radians, with the first CV running fastest. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/output.h"
#include "model/view.h"

#define GAS_CONSTANT 0.00831446262 /* kJ/mol/K */

typedef struct content {
  const fesfm_surface *surface;
  struct table table;
} content;

static int is_angle(const cv_transform *c) { return strcmp(c->unit, "degrees") == 0; }

/* PLUMED's unit, in ours. Any that is not here is a plain number. */
static double plumed_unit(const cv_transform *c) {
  static const struct {
    const char *name;
    double size;
  } units[] = {{"degrees", 180 / M_PI},
               {"Angstrom", 10},
               {"m", 1e-9},
               {"cm", 1e-7},
               {"um", 1e-3},
               {"Bohr", 18.8972612463},
               {"kcal/mol", 1 / 4.184},
               {"eV", 0.0103642697},
               {"Hartree", 3.80879885e-4},
               {"J", 1.66053907e-21},
               {"erg", 1.66053907e-14},
               {"pg um^2/us^2", 1.66053907e-6},
               {"ag nm^2/ns^2", 1.66053907}};
  for (size_t k = 0; k < sizeof units / sizeof *units; k++) {
    const size_t length = strlen(units[k].name);
    const char *rest = strncmp(c->unit, units[k].name, length) == 0 ? c->unit + length : "?";
    if (!*rest || *rest == '^') return pow(units[k].size, *rest ? rest[1] - '0' : 1);
  }
  return 1;
}

/* A grid of PLUMED has points at both its ends, unless it is periodic. */
static void write_axis(FILE *file, const cv_grid *grid, int a, const cv_transform *c) {
  const double low = grid->low[a] + grid->step[a] / 2,
               high = low + (grid->cells[a] - !grid->periodic[a]) * grid->step[a];
  if (grid->periodic[a] && is_angle(c))
    fprintf(file, "#! SET min_cv%d -pi\n#! SET max_cv%d pi\n", a + 1, a + 1);
  else
    fprintf(file, "#! SET min_cv%d %.12g\n#! SET max_cv%d %.12g\n", a + 1, low / plumed_unit(c),
            a + 1, high / plumed_unit(c));
  fprintf(file, "#! SET nbins_cv%d %d\n#! SET periodic_cv%d %s\n", a + 1, grid->cells[a], a + 1,
          grid->periodic[a] ? "true" : "false");
}

static fesfm_status write_grid(FILE *file, const void *data) {
  const fesfm_surface *s = ((const content *)data)->surface;
  const table *t = &((const content *)data)->table;
  const cv_grid *grid = &t->grid;
  const model_notes *notes = &s->model->notes;
  const int natural = strcmp(notes->unit_style, "lj") == 0;
  const double kt = natural ? notes->kt : GAS_CONSTANT * notes->temperature;
  fputs("#! FIELDS", file);
  for (int a = 0; a < grid->dims; a++) fprintf(file, " cv%d", a + 1);
  fputs(" file.free", file);
  for (int a = 0; a < grid->dims; a++) fprintf(file, " der_cv%d", a + 1);
  fputc('\n', file);
  for (int a = 0; a < grid->dims; a++) write_axis(file, grid, a, s->transforms[a]);
  fprintf(file, "# FESFM: F = -kT log(density of the CVs), in %s. It is of a job in\n",
          natural ? "natural units" : "kJ/mol, nm and radians");
  model_write_header(s->model, s->time, file);
  for (int a = 0; a < grid->dims; a++) fprintf(file, "# cv%d: %s\n", a + 1, s->transforms[a]->name);
  for (int row = 0; row < grid_size(grid); row++) {
    int i = 0;
    for (int a = 0, rest = row; a < grid->dims; rest /= grid->cells[a++])
      i = i * grid->cells[a] + rest % grid->cells[a];
    double y[FESFM_MAX_CVS];
    grid_centre(grid, i, y);
    if (row > 0 && grid->dims > 1 && row % grid->cells[0] == 0) fputc('\n', file);
    for (int a = 0; a < grid->dims; a++)
      fprintf(file, "%.12g ", y[a] / plumed_unit(s->transforms[a]));
    fprintf(file, "%.7g", kt * table_filled(t, i));
    for (int a = 0; a < grid->dims; a++)
      fprintf(file, " %.7g", kt * table_slope(t, i, a) * plumed_unit(s->transforms[a]));
    fputc('\n', file);
  }
  return FESFM_OK;
}

fesfm_status surface_write_plumed(const fesfm_surface *s, const char *path) {
  SCRATCH(scratch);
  const surface *f = &s->model->surface;
  content c = {.surface = s};
  table_request request = s->request;
  request.from_seam = 1;
  for (int a = 0; a < f->dims; a++) /* PLUMED takes no other grid for a torsion */
    request.whole_periods |= (f->transforms[a].period > 0 && is_angle(&f->transforms[a])) << a;
  TRY(table_make_as(f, request, &scratch, &c.table));
  return output_write(path, write_grid, &c);
}
