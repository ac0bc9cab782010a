/* The parameters of the generalized Born solvent. Its formulas are in kernel/born.h. */
#include "backend/real_double.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/text_table.h"
#include "forcefield/terms.h"
#include "kernel/born.h"

typedef struct born_type {
  double radius, factor;
} born_type;

struct fesfm_gbsa {
  arena memory, bound;
  fesfm_gbsa_constants constants;
  int type_count;
  born_type *types;
  born_layout layout;
  double *work;
};

fesfm_gbsa_constants fesfm_gbsa_defaults(double coulomb, double angstrom, double kcal_per_mol) {
  return (fesfm_gbsa_constants){.coulomb = coulomb,
                                .solute = 1,
                                .solvent = 78.5,
                                .offset = 0.09 * angstrom,
                                .probe = 1.4 * angstrom,
                                .tension = 0.0054 * kcal_per_mol / square(angstrom)};
}

static fesfm_status read_types(const char *path, fesfm_gbsa *gbsa) {
  SCRATCH(scratch);
  text_table table;
  static const text_form form = {
      3, "atom type, radius and screening factor", {"type", "radi", "sc"}};
  TRY(text_table_read(path, &form, &scratch, &table));
  for (int r = 0; r < table.rows; r++) {
    const double *row = table.numbers + 3 * r;
    if (row[0] < 1 || row[0] != floor(row[0]))
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: %g is no atom type. Start the row with a positive integer", path,
                  table.lines[r], row[0]);
    if (row[1] <= gbsa->constants.offset || row[2] < 0)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: the radius is %g and the screening factor %g. Give a radius above "
                  "the offset of %g, and a factor that is not negative",
                  path, table.lines[r], row[1], row[2], gbsa->constants.offset);
    if (row[0] > gbsa->type_count) continue; /* one file may serve several systems */
    born_type *type = &gbsa->types[(int)row[0]];
    if (type->radius > 0)
      return FAIL(FESFM_BAD_INPUT, "%s, line %d: atom type %g is given twice. Keep one row for it",
                  path, table.lines[r], row[0]);
    *type = (born_type){row[1], row[2]};
  }
  for (int type = 1; type <= gbsa->type_count; type++)
    if (gbsa->types[type].radius == 0)
      return FAIL(FESFM_BAD_INPUT,
                  "The radii file %s is missing atom type %d. Add a row with the type, its radius "
                  "and its screening factor",
                  path, type);
  return FESFM_OK;
}

fesfm_status fesfm_gbsa_read(const char *path, int types, const fesfm_gbsa_constants *constants,
                             fesfm_gbsa **gbsa) {
  const fesfm_gbsa_constants *c = constants;
  if (!(c->solute > 0 && c->solvent >= c->solute))
    return FAIL(FESFM_BAD_INPUT,
                "The dielectric constants are %g for the solute and %g for the solvent. The first "
                "must be positive, and the second no smaller",
                c->solute, c->solvent);
  if (!(c->offset >= 0 && c->probe >= 0 && c->tension >= 0))
    return FAIL(FESFM_BAD_INPUT,
                "The offset, the probe radius and the surface tension must not be negative");
  fesfm_gbsa *g = calloc(1, sizeof *g);
  if (!g) return OUT_OF_MEMORY();
  g->constants = *constants;
  g->type_count = types;
  g->types = NEW(&g->memory, born_type, types + 1);
  const fesfm_status status = g->types ? read_types(path, g) : OUT_OF_MEMORY();
  if (status == FESFM_OK) *gbsa = g;
  else fesfm_gbsa_free(g);
  return status;
}

fesfm_status fesfm_gbsa_bind(fesfm_gbsa *gbsa, int count, const int *atoms, const int *types,
                             const double *charges) {
  const fesfm_gbsa_constants *c = &gbsa->constants;
  arena_free(&gbsa->bound);
  gbsa->layout.count = 0;
  const int *own = COPY(&gbsa->bound, int, atoms, count);
  double *constants = NEW(&gbsa->bound, double, ((size_t)count * BORN_CONSTANTS));
  gbsa->work = NEW(&gbsa->bound, double, k_born_workspace(count));
  if (gbsa->bound.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < count; i++) {
    if (types[i] < 1 || types[i] > gbsa->type_count)
      return FAIL(FESFM_BAD_INPUT, "There is no radius for atom type %d", types[i]);
    const born_type type = gbsa->types[types[i]];
    double *row = constants + i * BORN_CONSTANTS;
    row[BORN_RADIUS] = type.radius;
    row[BORN_CORE] = type.radius - c->offset;
    row[BORN_INVERSE_CORE] = 1 / row[BORN_CORE];
    row[BORN_SCREEN] = type.factor * row[BORN_CORE];
    row[BORN_CHARGE] = charges[i] * sqrt(c->coulomb * (1 / c->solute - 1 / c->solvent));
    row[BORN_SURFACE] = 4 * M_PI * c->tension * square(type.radius + c->probe);
  }
  gbsa->layout = (born_layout){count, own, {.twice = constants}};
  return FESFM_OK;
}

double fesfm_gbsa_evaluate(fesfm_gbsa *gbsa, const fesfm_box *box, const double *x, double *force) {
  const k_cell cell = k_cell_of(box);
  return k_born(&gbsa->layout, &cell, x, -1, force, gbsa->work);
}

born_layout gbsa_pack(const fesfm_gbsa *gbsa, double energy, double length, arena *memory) {
  const born_layout *given = &gbsa->layout;
  const double units[BORN_CONSTANTS] = {[BORN_RADIUS] = length,
                                        [BORN_CORE] = length,
                                        [BORN_INVERSE_CORE] = 1 / length,
                                        [BORN_SCREEN] = length,
                                        [BORN_CHARGE] = sqrt(energy * length),
                                        [BORN_SURFACE] = energy};
  float *constants = NEW(memory, float, ((size_t)given->count * BORN_CONSTANTS));
  for (int e = 0; constants && e < given->count * BORN_CONSTANTS; e++)
    constants[e] = (float)(given->constants.twice[e] / units[e % BORN_CONSTANTS]);
  return (born_layout){
      given->count, COPY(memory, int, given->atoms, given->count), {.single = constants}};
}

void fesfm_gbsa_free(fesfm_gbsa *gbsa) {
  if (!gbsa) return;
  arena_free(&gbsa->memory);
  arena_free(&gbsa->bound);
  free(gbsa);
}
