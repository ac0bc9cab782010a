/* Potentials with neighbor lists, in the caller's units. */
#ifndef FESFM_FORCEFIELD_NEIGHBORS_H
#define FESFM_FORCEFIELD_NEIGHBORS_H

#include "fesfm_forcefield.h"

enum { MOST_POTENTIALS = 16 };

/* As neighbor_term. */
typedef struct listed_potential {
  fesfm_potential form;
  int elements;
  const int *tables, *roles;
  const double *charges; /* by atom */
  const void *entries; /* of a potential file */
  double sw_scale; /* the factor of g in its table */
} listed_potential;

typedef struct listed_potentials {
  int count, atoms, classes, special_count;
  const int *class_of, *specials;
  listed_potential list[MOST_POTENTIALS];
} listed_potentials;

/* Copies its tables, roles and charges. */
fesfm_status potential_add(fesfm_terms *terms, listed_potential potential);

#endif
