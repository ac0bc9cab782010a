#include "forcefield/terms.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

#define AS_SHAPE(name, shape, atoms, coefficients) {atoms, coefficients},
const term_shape term_shapes[FORM_COUNT] = {TERM_FORMS(AS_SHAPE)};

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

void fesfm_terms_free(fesfm_terms *terms) {
  if (terms) free(terms->entries);
  free(terms);
}

fesfm_status terms_pack(const fesfm_terms *terms, int atoms, const reduction *units, arena *memory,
                        force_layout *layout) {
  *layout = (force_layout){0};
  for (int k = 0; k < terms->count; k++) layout->lists[terms->entries[k].kernel].count++;
  for (term_form kernel = 0; kernel < FORM_COUNT; kernel++) {
    const term_shape shape = term_shapes[kernel];
    term_list *list = &layout->lists[kernel];
    int *indices = NEW(memory, int, (list->count + 1) * shape.atoms);
    float *c = NEW(memory, float, (list->count * shape.coefficients));
    if (memory->failed) return OUT_OF_MEMORY();
    list->atoms = indices;
    list->coefficients = c;
    for (const term_entry *e = terms->entries; e < terms->entries + terms->count; e++) {
      if (e->kernel != kernel) continue;
      for (int i = 0; i < shape.atoms; i++) {
        if (e->atoms[i] < 0 || e->atoms[i] >= atoms)
          return FAIL(FESFM_BAD_INPUT, "A term names atom index %d, which does not exist",
                      e->atoms[i]);
        *indices++ = e->atoms[i];
      }
      for (int i = 0; i < shape.coefficients; i++)
        *c++ = (float)(e->c[i] / form_unit(e, i, units->energy, units->length));
    }
    for (int i = 0; i < shape.atoms && list->count; i++) indices[i] = indices[-1 - i];
  }
  if (terms->gbsa) layout->born = gbsa_pack(terms->gbsa, units->energy, units->length, memory);
  if (terms->field) layout->field = landscape_pack(terms->field, terms->field_atoms, units, memory);
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}
