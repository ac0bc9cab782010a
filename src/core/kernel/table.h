/* Looking up a table. */
#ifndef FESFM_KERNEL_TABLE_H
#define FESFM_KERNEL_TABLE_H

#include "kernel/layout/table.h"
#include "kernel/vec3.h"

enum { VALUE, SLOPE, TABLE_COLUMNS }; /* of each function */

/* A piece, as r_gather4 wants it, and the place within that, from 0 to 1. */
typedef struct k_place {
  real offset, t;
} k_place;

KERNEL k_place k_place_in(const table_header *of, real x) {
  const real u = of->start + of->scale * x;
  const real piece = r_floor(r_max(r_min(u, r_splat(of->last)), r_splat(0)));
  const k_place place = {r_offset(S(CUBIC) * piece), u - piece};
  return place;
}

KERNEL real k_cubic_at(const real *c, real t) {
  return (c[0] + t * c[1]) + t * t * (c[2] + t * c[3]);
}
KERNEL real k_cubic_slope(const real *c, real t) {
  return c[1] + t * (S(2) * c[2] + S(3) * t * c[3]);
}

KERNEL real k_column(const float *numbers, const table_header *of, int column,
                     const k_place *place) {
  real c[CUBIC];
  r_gather4(numbers + of->first + column * of->column, &place->offset, c);
  return k_cubic_at(c, place->t);
}

/* The first function of a distance, given its inverse: E, and (dE/dr) / r. */
KERNEL real k_radial_energy(const float *numbers, const table_header *of, const k_place *place,
                            real inverse) {
  return k_column(numbers, of, VALUE, place) * inverse;
}
KERNEL real k_radial_load(const float *numbers, const table_header *of, const k_place *place,
                          real inverse) {
  return k_column(numbers, of, SLOPE, place) * (inverse * inverse * inverse);
}

#endif
