/* A force field for the batched engine. */
#ifndef FESFM_FORCEFIELD_TERMS_H
#define FESFM_FORCEFIELD_TERMS_H

#include "base/arena.h"
#include "fesfm_part.h"
#include "kernel/layout/force.h"

enum { TERM_MAX_COEFFICIENTS = 2 + 2 * TORSION_ORDER, MOST_RESTRAINTS = 64 };

typedef struct term_shape {
  int atoms, coefficients;
} term_shape;
extern const term_shape term_shapes[FORM_COUNT];

typedef struct term_entry {
  int form; /* its row in forms.c */
  term_form kernel;
  int atoms[4];
  double c[TERM_MAX_COEFFICIENTS];
} term_entry;

struct fesfm_terms {
  int count, capacity;
  term_entry *entries;
  const fesfm_gbsa *gbsa;
  const fesfm_landscape *field;
  const int *field_atoms;
  int restraint_count;
  const fesfm_cv *restraints[MOST_RESTRAINTS];
};

/* The caller's x is origin + length x, and its energy is `energy` times ours. */
typedef struct reduction {
  double energy, length, origin[3];
} reduction;

/* Sets the form, the kernel and the coefficients of a zeroed entry. */
fesfm_status form_convert(const char *name, const double *given, term_entry *entry);
double form_unit(const term_entry *entry, int coefficient, double energy, double length);

/* Lays the terms out for the kernels. */
fesfm_status terms_pack(const fesfm_terms *terms, int atoms, const reduction *units, arena *memory,
                        force_layout *layout);
/* Likewise the solvent and a test potential. */
landscape landscape_pack(const fesfm_landscape *l, const int *atoms, const reduction *units,
                         arena *memory);
born_layout gbsa_pack(const fesfm_gbsa *gbsa, double energy, double length, arena *memory);

#endif
