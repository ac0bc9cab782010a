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

/* For u within the table, in pieces. */
KERNEL k_place k_place_at(const table_header *of, real u) {
  const real piece = r_floor(u);
  const k_place place = {r_offset(of->first + of->columns * piece), u - piece};
  return place;
}

KERNEL k_place k_place_in(const table_header *of, real x) {
  const real u = of->start + of->scale * x, within = r_max(r_min(u, r_splat(of->last)), r_splat(0));
  k_place place = k_place_at(of, within);
  place.t += u - within;
  return place;
}

KERNEL real k_cubic_at(const real *c, real t) {
  return (c[0] + t * c[1]) + t * t * (c[2] + t * c[3]);
}
KERNEL real k_cubic_slope(const real *c, real t) {
  return c[1] + t * (S(2) * c[2] + S(3) * t * c[3]);
}

KERNEL real k_column(const float *numbers, int column, const k_place *place) {
  real c[CUBIC];
  r_gather4(numbers + CUBIC * column, &place->offset, c);
  return k_cubic_at(c, place->t);
}

/* The first function of a distance, given its inverse: E, and (dE/dr) / r. */
KERNEL real k_radial_energy(const float *numbers, const k_place *place, real inverse) {
  return k_column(numbers, VALUE, place) * inverse;
}
KERNEL real k_radial_load(const float *numbers, const k_place *place, real inverse) {
  return k_column(numbers, SLOPE, place) * (inverse * inverse * inverse);
}

#endif
