#include "forcefield/terms.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

#define AS_SHAPE(name, shape, atoms, coefficients) {atoms, coefficients},
const term_shape term_shapes[FORM_COUNT] = {TERM_FORMS(AS_SHAPE)};

#define AS_CASE(name, shape, atoms, coefficients) case FORM_##name:
int form_is_stiff(term_form form) {
  switch (form) {
    STIFF_FORMS(AS_CASE) return 1;
    default:
      return 0;
  }
}

static int form_has_table(term_form form) {
  switch (form) {
    STIFF_TABLES(AS_CASE) SOFT_TABLES(AS_CASE) return 1;
    default:
      return 0;
  }
}

fesfm_status fesfm_terms_create(fesfm_terms **terms) {
  *terms = calloc(1, sizeof **terms);
  return *terms ? FESFM_OK : OUT_OF_MEMORY();
}

/* Series on the same four atoms, in either order, share their geometry. They come
 * close together. */
static int merge_series(fesfm_terms *terms, const term_entry *entry) {
  const int *a = entry->atoms, backward[4] = {a[3], a[2], a[1], a[0]};
  for (int k = terms->count - 1; k >= int_max(0, terms->count - 256); k--) {
    term_entry *old = &terms->entries[k];
    if (old->kernel != FORM_torsion_series) continue;
    if (memcmp(old->atoms, a, sizeof backward) != 0 &&
        memcmp(old->atoms, backward, sizeof backward) != 0)
      continue;
    old->c[0] = fmax(old->c[0], entry->c[0]);
    for (int i = 1; i < TERM_MAX_COEFFICIENTS; i++) old->c[i] += entry->c[i];
    return 1;
  }
  return 0;
}

fesfm_status fesfm_terms_add(fesfm_terms *terms, const char *form, const int *atoms,
                             const double *coefficients) {
  term_entry entry = {0};
  TRY(form_convert(form, coefficients, &entry));
  memcpy(entry.atoms, atoms, (size_t)term_shapes[entry.kernel].atoms * sizeof *atoms);
  if (entry.kernel == FORM_torsion_series && merge_series(terms, &entry)) return FESFM_OK;
  if (terms->count == terms->capacity) {
    const int capacity = 2 * terms->capacity + 64;
    term_entry *grown = realloc(terms->entries, (size_t)capacity * sizeof entry);
    if (!grown) return OUT_OF_MEMORY();
    terms->entries = grown;
    terms->capacity = capacity;
  }
  terms->entries[terms->count++] = entry;
  return FESFM_OK;
}

void fesfm_terms_add_gbsa(fesfm_terms *terms, const fesfm_gbsa *gbsa) { terms->gbsa = gbsa; }

void fesfm_terms_add_landscape(fesfm_terms *terms, const fesfm_landscape *field, const int *atoms) {
  terms->field = field;
  terms->field_atoms = atoms;
}

fesfm_status fesfm_terms_add_cv(fesfm_terms *terms, const fesfm_cv *cv) {
  if (terms->restraint_count == MOST_RESTRAINTS)
    return FAIL(FESFM_BAD_SYSTEM, "more than %d restraints are not covered", MOST_RESTRAINTS);
  terms->restraints[terms->restraint_count++] = cv;
  return FESFM_OK;
}

fesfm_status fesfm_terms_add_group_spring(fesfm_terms *terms, const fesfm_group_spring *spring) {
  if (terms->spring_count == MOST_RESTRAINTS)
    return FAIL(FESFM_BAD_SYSTEM, "more than %d springs are not covered", MOST_RESTRAINTS);
  fesfm_group_spring *own = &terms->springs[terms->spring_count++];
  *own = *spring;
  own->atoms = COPY(&terms->memory, int, spring->atoms, spring->count);
  own->weights = COPY(&terms->memory, double, spring->weights, spring->count);
  return terms->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

void fesfm_terms_free(fesfm_terms *terms) {
  if (!terms) return;
  for (int k = 0; k < terms->table_count; k++) free(terms->tables[k].cubics);
  free(terms->tables);
  free(terms->entries);
  arena_free(&terms->memory);
  free(terms);
}

/* Those among frozen atoms alone are constants. */
static int acts(const term_entry *e, const fesfm_system *system) {
  const int count = term_shapes[e->kernel].atoms;
  for (int i = 0; i < count; i++)
    if (system->mobile[count == 1 ? e->atoms[i] / 3 : e->atoms[i]]) return 1;
  return 0;
}

static fesfm_status check_indices(const fesfm_terms *terms, int atoms) {
  for (const term_entry *e = terms->entries; e < terms->entries + terms->count; e++) {
    const int count = term_shapes[e->kernel].atoms;
    for (int i = 0; i < count; i++)
      if (e->atoms[i] < 0 || e->atoms[i] >= (count == 1 ? 3 : 1) * atoms)
        return FAIL(FESFM_BAD_INPUT, "A term names atom index %d, which does not exist",
                    e->atoms[i]);
    if (form_has_table(e->kernel) && !(e->c[0] >= 0 && e->c[0] < terms->table_count))
      return FAIL(FESFM_BAD_INPUT, "A term names table %g, which does not exist", e->c[0]);
  }
  return FESFM_OK;
}

static term_list list_pack(const fesfm_terms *terms, term_form kernel, int is_acting,
                           const fesfm_system *system, const reduction *units, arena *memory) {
  const term_shape shape = term_shapes[kernel];
  const term_entry *end = terms->entries + terms->count;
  int count = 0;
  for (const term_entry *e = terms->entries; e < end; e++)
    count += e->kernel == kernel && acts(e, system) == is_acting;
  int *indices = NEW(memory, int, (count + 1) * shape.atoms);
  float *c = NEW(memory, float, (count * shape.coefficients));
  const term_list list = {count, indices, c};
  if (memory->failed) return list;
  for (const term_entry *e = terms->entries; e < end; e++) {
    if (e->kernel != kernel || acts(e, system) != is_acting) continue;
    for (int i = 0; i < shape.atoms; i++) *indices++ = e->atoms[i];
    for (int i = 0; i < shape.coefficients; i++) *c++ = (float)form_reduce(e, i, units);
  }
  for (int i = 0; i < shape.atoms && count; i++) indices[i] = indices[-1 - i];
  return list;
}

static group_spring spring_pack(const fesfm_group_spring *given, const reduction *units,
                                arena *memory) {
  float *weights = NEW(memory, float, given->count);
  group_spring spring = {given->count, COPY(memory, int, given->atoms, given->count), weights,
                         .k = (float)(given->k * square(units->length) / units->energy),
                         .length = (float)(given->length / units->length)};
  double total = 0;
  for (int i = 0; i < given->count && weights; i++) total += weights[i] = (float)given->weights[i];
  for (int a = 0; a < 3; a++) {
    spring.offset[a] = (float)((given->offset[a] + total * units->origin[a]) / units->length);
    spring.acts[a] = given->acts[a] ? 1.0F : 0.0F;
  }
  return spring;
}

fesfm_status terms_pack(const fesfm_terms *terms, const fesfm_system *system,
                        const reduction *units, arena *memory, force_layout *layout) {
  TRY(check_indices(terms, system->atoms));
  group_spring *springs = NEW(memory, group_spring, terms->spring_count);
  *layout = (force_layout){.tables = tables_pack(terms, units, memory),
                           .spring_count = terms->spring_count,
                           .springs = springs};
  force_layout frozen = {.tables = layout->tables};
  for (term_form kernel = 0; kernel < FORM_COUNT; kernel++) {
    layout->lists[kernel] = list_pack(terms, kernel, 1, system, units, memory);
    frozen.lists[kernel] = list_pack(terms, kernel, 0, system, units, memory);
  }
  for (int k = 0; k < terms->spring_count && springs; k++)
    springs[k] = spring_pack(&terms->springs[k], units, memory);
  if (terms->gbsa) layout->born = gbsa_pack(terms->gbsa, units->energy, units->length, memory);
  if (terms->field) layout->field = landscape_pack(terms->field, terms->field_atoms, units, memory);
  if (memory->failed) return OUT_OF_MEMORY();
  if (terms->listed.count) TRY(neighbors_pack(terms, system, units, memory, &layout->neighbors));
  if (terms->ewald.atoms) TRY(ewald_pack(terms, system, units, memory, &layout->ewald));
  return constants_find(system, &frozen, memory, layout);
}
