/* Terms that are looked up. The first coefficient is the index of the table. */
#ifndef FESFM_KERNEL_TERM_TABLE_H
#define FESFM_KERNEL_TERM_TABLE_H

#include "kernel/table.h"
#include "kernel/term.h"

KERNEL real k_radial(const table_set *tables, float index, real r, real inverse, real *load) {
  const table_header *of = &tables->list[(int)index];
  const k_place place = k_place_in(of, r);
  *load = k_radial_load(tables->numbers, &place, inverse);
  return k_radial_energy(tables->numbers, &place, inverse);
}

KERNEL real k_bond_table(const table_set *tables, const float *c, const k_bond *bond, real *load) {
  return k_radial(tables, c[0], bond->r2 * bond->inverse, bond->inverse, load);
}

KERNEL real k_angle_table(const table_set *tables, const float *c, const k_angle *angle,
                          real *load) {
  const table_header *of = &tables->list[(int)c[0]];
  const k_place place = k_place_in(of, S(M_PI / 2) - k_complement(angle));
  *load = k_column(tables->numbers, SLOPE, &place);
  return k_column(tables->numbers, VALUE, &place);
}

/* A function of the distance from a wall, which faces up or down its axis. */
KERNEL real k_coordinate_table(const table_set *tables, const float *c, const k_coordinate *x,
                               real *load) {
  const scalar wall = c[1], facing = c[2];
  const real r = facing * (*x - wall);
  const real energy = k_radial(tables, c[0], r, r_inverse(r_abs(r) + TINY), load);
  *load *= facing * r_abs(r);
  return r_select(r > S(0), energy, r_splat(S(INFINITY)));
}

/* The table has a bicubic for each of its cells, with a column for each power of the first angle.
 */
KERNEL real k_torsions_table(const table_set *tables, const float *c, const k_dihedrals *both,
                             real *load) {
  const table_header *of = &tables->list[(int)c[0]];
  real piece[2], t[2], across[CUBIC], slopes[CUBIC], cubic[CUBIC];
  for (int a = 0; a < 2; a++) {
    const real u = of->start + of->scale * r_atan2(both->of[a].sine, both->of[a].cosine);
    piece[a] = r_floor(r_max(r_min(u, r_splat(of->last)), r_splat(0)));
    t[a] = u - piece[a];
  }
  const real offset = r_offset(of->first + of->columns * (piece[0] * (of->last + 1) + piece[1]));
  for (int power = 0; power < CUBIC; power++) {
    r_gather4(tables->numbers + CUBIC * power, &offset, cubic);
    across[power] = k_cubic_at(cubic, t[1]);
    slopes[power] = k_cubic_slope(cubic, t[1]);
  }
  load[0] = of->scale * k_cubic_slope(across, t[0]);
  load[1] = of->scale * k_cubic_at(slopes, t[0]);
  return k_cubic_at(across, t[0]);
}

#endif
