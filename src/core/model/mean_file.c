/* F split into energy and entropy, and the table of all means. */
#include "base/error.h"
#include "base/output.h"
#include "model/view.h"

fesfm_status fesfm_surface_split(const fesfm_surface *s, double *energies, double *energy_errors,
                                 double *entropies, double *entropy_errors) {
  const quantity_list *q = &s->model->extras.quantities;
  const table *t = &s->table;
  TRY(view_require_means(s));
  if (q->energy < 0)
    return FAIL(FESFM_BAD_INPUT,
                "The model has no mean of the potential energy. Run the job with 'average "
                "c_thermo_pe'");
  TRY(fesfm_surface_means(s, q->names[q->energy], energies, energy_errors));
  fesfm_surface_values(s, entropies, entropy_errors);
  double lowest = INFINITY, origin = 0;
  for (int i = 0; i < grid_size(&t->grid); i++) {
    if (isnan(energies[i]) || t->value[i] >= lowest) continue;
    lowest = t->value[i];
    origin = energies[i];
  }
  for (int i = 0; i < grid_size(&t->grid); i++) {
    energies[i] -= origin;
    entropies[i] -= energies[i];
    entropy_errors[i] = hypot(entropy_errors[i], energy_errors[i]);
  }
  return FESFM_OK;
}

static fesfm_status write_means(FILE *file, const void *content) {
  SCRATCH(scratch);
  const fesfm_surface *s = content;
  const quantity_list *q = &s->model->extras.quantities;
  const char *unit = s->model->notes.energy_unit;
  const int pairs = 1 + q->count + 2 * (q->energy >= 0);
  const size_t size = (size_t)grid_size(&s->table.grid);
  double *columns = NEW(&scratch, double, (2 * size * pairs)), *next = columns;
  if (!columns) return OUT_OF_MEMORY();
  fputs("# FESFM means at fixed CVs. Each is followed by its standard error\n", file);
  view_write_axes(s, file);
  fprintf(file, "# column %d: %c [%s]\n", s->dims + 1, s->is_pmf ? 'W' : 'F', unit);
  fesfm_surface_values(s, next, next + size);
  for (int k = 0; k < q->count; k++) {
    next += 2 * size;
    fprintf(file, "# column %d: the mean of %s\n", s->dims + 3 + 2 * k, q->names[k]);
    TRY(fesfm_surface_means(s, q->names[k], next, next + size));
  }
  if (q->energy >= 0) {
    const int column = s->dims + 3 + 2 * q->count;
    fprintf(file,
            "# column %d: the energy U, less that at the minimum [%s]\n"
            "# column %d: the entropy term -TS, which is column %d less U [%s]\n",
            column, unit, column + 2, s->dims + 1, unit);
    TRY(fesfm_surface_split(s, next + 2 * size, next + 3 * size, next + 4 * size, next + 5 * size));
  }
  view_write_pairs(s, columns, pairs, file);
  return FESFM_OK;
}

fesfm_status fesfm_surface_write_means(const fesfm_surface *s, const char *path) {
  TRY(view_require_means(s));
  return output_write(path, write_means, s);
}
