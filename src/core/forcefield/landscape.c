/* The parameters of the test potentials. Their formulas are in kernel/landscape.h. */
#include "backend/real_double.h"

#include "kernel/landscape.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/output.h"
#include "base/random.h"
#include "base/text_table.h"
#include "forcefield/terms.h"

struct fesfm_landscape {
  arena memory;
  landscape layout;
  int *atoms;
};

static const text_form WELL = {5, "c1, c2, c3, c4 and k", {"c1", "c2", "c3", "c4", "k"}},
                       HILLS = {6, "A, a, b, c, x0 and y0", {"A", "a", "b", "c", "x0", "y0"}};

static fesfm_status read_rows(const char *path, int atoms, const text_form *form,
                              fesfm_landscape *l) {
  text_table table;
  TRY(text_table_read(path, form, &l->memory, &table));
  l->atoms = NEW(&l->memory, int, atoms);
  if (!l->atoms) return OUT_OF_MEMORY();
  for (int i = 0; i < atoms; i++) l->atoms[i] = i;
  l->layout = (landscape){.count = atoms,
                          .atoms = l->atoms,
                          .rows = table.rows,
                          .coefficients = table.numbers,
                          .unit = 1,
                          .energy = 1};
  return FESFM_OK;
}

/* Only the first row of the rotation matters, and that is a uniform unit vector. */
static fesfm_status read_well(const char *path, int atoms, int space, int dimension, uint32_t seed,
                              fesfm_landscape *l) {
  if (dimension < 1 || dimension > atoms * space)
    return FAIL(FESFM_BAD_INPUT,
                "The dimension is %d, and the group's %d atoms have %d coordinates. Give 1 to %d, "
                "or add atoms",
                dimension, atoms, atoms * space, atoms * space);
  TRY(read_rows(path, atoms, &WELL, l));
  const double *c = l->layout.coefficients;
  if (l->layout.rows != 1 || c[4] <= 0 || !(c[3] > 0 || (c[3] == 0 && c[2] == 0 && c[1] > 0)))
    return FAIL(FESFM_BAD_INPUT,
                "%s must hold one row, c1 c2 c3 c4 k, of a potential that confines: k and the "
                "highest even power positive",
                path);
  double *direction = NEW(&l->memory, double, dimension);
  float *axis = NEW(&l->memory, float, 3 * atoms);
  if (l->memory.failed) return OUT_OF_MEMORY();
  random_stream stream = random_open(seed, RANDOM_PROBE, 2, 0, 0);
  for (int i = 0; i < dimension; i++) direction[i] = random_normal(&stream);
  const double norm = sqrt(inner(dimension, direction, direction));
  for (int i = 0; i < dimension; i++)
    axis[i / space * 3 + i % space] = (float)(direction[i] / norm);
  l->layout.axis = axis;
  return FESFM_OK;
}

static fesfm_status hand_over(fesfm_status status, fesfm_landscape *made, fesfm_landscape **out) {
  if (status == FESFM_OK) *out = made;
  else fesfm_landscape_free(made);
  return status;
}

fesfm_status fesfm_landscape_double_well(const char *path, int atoms, int space, int dimension,
                                         uint32_t seed, fesfm_landscape **out) {
  fesfm_landscape *l = calloc(1, sizeof *l);
  return l ? hand_over(read_well(path, atoms, space, dimension, seed, l), l, out) : OUT_OF_MEMORY();
}

fesfm_status fesfm_landscape_mueller_brown(const char *path, int atoms, fesfm_landscape **out) {
  fesfm_landscape *l = calloc(1, sizeof *l);
  return l ? hand_over(read_rows(path, atoms, &HILLS, l), l, out) : OUT_OF_MEMORY();
}

static fesfm_status write_axis(FILE *file, const void *content) {
  const landscape *field = content;
  fputs("# The direction of the double well: x, y and z for each atom\n", file);
  for (const float *a = field->axis; a < field->axis + 3 * field->count; a += 3)
    fprintf(file, "%.9g %.9g %.9g\n", a[0], a[1], a[2]);
  return FESFM_OK;
}

fesfm_status fesfm_landscape_write_axis(const fesfm_landscape *l, const char *path) {
  return l->layout.axis ? output_write(path, write_axis, &l->layout)
                        : FAIL(FESFM_BAD_INPUT, "Only a double well has an axis");
}

double fesfm_landscape_evaluate(const fesfm_landscape *l, const double *x, double *force) {
  return k_landscape(&l->layout, x, -1, force);
}

landscape landscape_pack(const fesfm_landscape *l, const int *atoms, const reduction *units,
                         arena *memory) {
  landscape field = l->layout;
  field.atoms = COPY(memory, int, atoms, field.count);
  field.coefficients = COPY(memory, double, field.coefficients, field.axis ? 5 : 6 * field.rows);
  if (field.axis) field.axis = COPY(memory, float, field.axis, 3 * field.count);
  field.unit = units->length;
  field.energy = units->energy;
  for (int a = 0; a < 3; a++) field.origin[a] = (float)units->origin[a];
  return field;
}

void fesfm_landscape_free(fesfm_landscape *l) {
  if (l) arena_free(&l->memory);
  free(l);
}
