#include "forcefield/neighbors.h"

#include "base/error.h"
#include "forcefield/terms.h"

fesfm_status fesfm_terms_classify(fesfm_terms *terms, int atoms, int classes, const int *class_of,
                                  int special_count, const int *specials) {
  terms->listed =
      (listed_potentials){.atoms = atoms,
                          .classes = classes,
                          .special_count = special_count,
                          .class_of = COPY(&terms->memory, int, class_of, atoms),
                          .specials = COPY(&terms->memory, int, specials, 3 * special_count)};
  return terms->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status potential_add(fesfm_terms *terms, listed_potential p) {
  listed_potentials *all = &terms->listed;
  if (all->count == MOST_POTENTIALS)
    return FAIL(FESFM_BAD_SYSTEM, "more than %d potentials with neighbor lists are not covered",
                MOST_POTENTIALS);
  p.tables = COPY(&terms->memory, int, p.tables, FESFM_LEVELS * all->classes * all->classes);
  if (p.roles) p.roles = COPY(&terms->memory, int, p.roles, all->classes);
  if (p.charges) p.charges = COPY(&terms->memory, double, p.charges, all->atoms);
  all->list[all->count++] = p;
  return terms->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status fesfm_terms_add_pairs(fesfm_terms *terms, const int *tables, const double *charges) {
  return potential_add(
      terms, (listed_potential){.form = FESFM_PAIRS, .tables = tables, .charges = charges});
}

fesfm_status fesfm_terms_add_embedded_atoms(fesfm_terms *terms, const int *tables,
                                            const int *embeddings) {
  return potential_add(
      terms,
      (listed_potential){.form = FESFM_EMBEDDED_ATOMS, .tables = tables, .roles = embeddings});
}
