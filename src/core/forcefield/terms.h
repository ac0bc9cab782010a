/* A force field for the batched engine. */
#ifndef FESFM_FORCEFIELD_TERMS_H
#define FESFM_FORCEFIELD_TERMS_H

#include "base/arena.h"
#include "fesfm_part.h"
#include "forcefield/neighbors.h"
#include "forcefield/tables.h"
#include "kernel/layout/force.h"
#include "system/system.h"

enum { TERM_MAX_COEFFICIENTS = 2 + 2 * TORSION_ORDER, MOST_RESTRAINTS = 64 };

typedef struct term_shape {
  int atoms, coefficients;
} term_shape;
extern const term_shape term_shapes[FORM_COUNT];
int form_is_stiff(term_form form);

typedef struct term_entry {
  int form; /* its row in forms.c */
  term_form kernel;
  int atoms[5];
  double c[TERM_MAX_COEFFICIENTS];
} term_entry;

/* As in fesfm_terms_add_ewald. */
typedef struct ewald_request {
  int atoms;
  const double *charges;
  double splitting, accuracy;
} ewald_request;

struct fesfm_terms {
  arena memory;
  int count, capacity;
  term_entry *entries;
  int table_count, table_numbers;
  fitted_table *tables;
  listed_potentials listed;
  ewald_request ewald;
  int spring_count;
  fesfm_group_spring springs[MOST_RESTRAINTS];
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
/* A coefficient in reduced units. */
double form_reduce(const term_entry *entry, int coefficient, const reduction *units);

/* Lays the terms out for the kernels. The system is in reduced units. */
fesfm_status terms_pack(const fesfm_terms *terms, const fesfm_system *system,
                        const reduction *units, arena *memory, force_layout *layout);
/* The steps of that. */
table_set tables_pack(const fesfm_terms *terms, const reduction *units, arena *memory);
fesfm_status neighbors_pack(const fesfm_terms *terms, const fesfm_system *system,
                            const reduction *units, arena *memory, neighbor_layout *layout);
const float *triplets_pack(const listed_potential *potential, const reduction *units,
                           arena *memory);
fesfm_status ewald_pack(const fesfm_terms *terms, const fesfm_system *system,
                        const reduction *units, arena *memory, ewald_layout *layout);
/* `frozen` has the terms among frozen atoms alone. */
fesfm_status constants_find(const fesfm_system *system, const force_layout *frozen, arena *memory,
                            force_layout *force);
landscape landscape_pack(const fesfm_landscape *l, const int *atoms, const reduction *units,
                         arena *memory);
born_layout gbsa_pack(const fesfm_gbsa *gbsa, double energy, double length, arena *memory);

#endif
