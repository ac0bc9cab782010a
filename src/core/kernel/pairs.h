/* Tabulated pairs, and the embedded atom method of Daw and Baskes: E = sum of phi(r_ij) + sum of
 * F_i(rho_i), where rho_i is the sum of the densities that the neighbors give atom i.
 *
 * A pair's table has the functions phi, the density at the first atom, and in an alloy that at the
 * second. One pair is too long a chain for a processor to overlap with the next, so a row is taken
 * in stages. */
#ifndef FESFM_KERNEL_PAIRS_H
#define FESFM_KERNEL_PAIRS_H

#include "kernel/neighbor_row.h"
#include "kernel/total.h"

enum { ROW_INVERSE = ROW_R2, ROW_OFFSET = ROW_OWN, ROW_T };
enum { OWN_DENSITY = TABLE_COLUMNS, OTHER_DENSITY = 2 * TABLE_COLUMNS };

/* Replaces r^2 by 1 / r, and finds each neighbor in its table. The places follow each other without
 * gaps, so that a look-up need not wait for its neighbor's index. */
KERNEL k_row k_take_places(const k_list *list, int i, int width) {
  const k_row row = k_take_row(list, i, width);
  for (int k = 0; k < row.count; k++) {
    const k_neighbor j = k_neighbor_in(list, &row, k);
    const real r2 = j.own[AT(ROW_R2)], inverse = r_rsqrt(r2);
    const real u = r_max(j.table->start + (j.table->scale * r2) * inverse, r_splat(0));
    const k_place place =
        k_place_at(j.table, r_select(r2 < j.table->reach2, u, r_splat(j.table->last)));
    j.own[AT(ROW_INVERSE)] = inverse;
    row.reals[AT(width * k + ROW_OFFSET)] = place.offset;
    row.reals[AT(width * k + ROW_T)] = place.t;
  }
  return row;
}

/* Those two reals are a place, where they follow each other. */
KERNEL const k_place *k_row_place(const k_row *row, int k, k_place *spare) {
  const real *own = row->reals + AT((ptrdiff_t)row->width * k);
  if (STRIDE == 1) return (const k_place *)(own + ROW_OFFSET);
  spare->offset = own[AT(ROW_OFFSET)];
  spare->t = own[AT(ROW_T)];
  return spare;
}

KERNEL void k_add_densities(k_list list, int is_alloy) {
  const float *numbers = list.tables->numbers;
  for (int i = 0; i < list.layout->atoms; i++) {
    const k_row row = k_take_places(&list, i, PAIR_ROW_WIDTH);
    real sum = r_splat(0);
    for (int k = 0; k < row.count; k++) {
      const k_neighbor j = k_neighbor_in(&list, &row, k);
      k_place spare;
      const k_place *place = k_row_place(&row, k, &spare);
      const real given = k_column(numbers, OWN_DENSITY + VALUE, place);
      sum += given;
      list.by_site[AT(j.site)] +=
          is_alloy ? k_column(numbers, OTHER_DENSITY + VALUE, place) : given;
    }
    list.by_site[AT(i)] += sum;
  }
}

/* Leaves each atom's density in by_site. */
OUTLINED void k_densities(const k_list *list) {
  for (int site = 0; site < list->layout->sites; site++)
    list->by_site[AT(site)] = r_splat(site < list->layout->atoms ? list->term->frozen[site] : 0);
  if (list->term->is_alloy) k_add_densities(*list, 1);
  else k_add_densities(*list, 0);
  k_fold(list->layout, 1, 1, list->by_site, list->by_site);
}

/* Replaces the densities by dF/drho, at all sites. */
KERNEL void k_embed(const k_list *list, int with_energy, k_total *energy) {
  const int atoms = list->layout->atoms;
  for (int i = 0; i < atoms; i++) {
    if (k_role(list, i) < 0) continue;
    const table_header *of = &list->tables->list[k_role(list, i)];
    const k_place place = k_place_in(of, list->by_site[AT(i)]);
    list->by_site[AT(i)] = k_column(list->tables->numbers, SLOPE, &place);
    if (with_energy) k_add(energy, k_column(list->tables->numbers, VALUE, &place));
  }
  for (int site = atoms; site < list->layout->sites; site++)
    list->by_site[AT(site)] = list->by_site[AT(site - atoms)];
}

/* `densities` is the number of those in a table. */
KERNEL void k_push_pairs(k_list list, int densities, int with_energy, k_total *energy) {
  const float *numbers = list.tables->numbers, *charges = densities ? NULL : list.term->charges;
  for (int i = 0; i < list.layout->atoms; i++) {
    const k_row row = k_take_places(&list, i, PAIR_ROW_WIDTH);
    const real embedding = list.by_site[AT(i)];
    vec3 push = v_zero();
    real sum = r_splat(0);
    for (int k = 0; k < row.count; k++) {
      const k_neighbor j = k_neighbor_in(&list, &row, k);
      const real inverse = j.own[AT(ROW_INVERSE)];
      k_place spare;
      const k_place *place = k_row_place(&row, k, &spare);
      const scalar factor = charges ? charges[i] * charges[j.site] : 1;
      real load = factor * k_radial_load(numbers, place, inverse);
      if (with_energy) sum += factor * k_radial_energy(numbers, place, inverse);
      if (densities) {
        const real slope = k_column(numbers, OWN_DENSITY + SLOPE, place);
        const real other = densities > 1 ? k_column(numbers, OTHER_DENSITY + SLOPE, place) : slope;
        load += (embedding * slope + list.by_site[AT(j.site)] * other) * inverse;
      }
      const vec3 d = v_load(j.own + AT(ROW_D), 0);
      v_push(list.gradient, j.site, load, d);
      push = v_step(push, load, d);
    }
    v_push(list.gradient, i, r_splat(-1), push);
    if (with_energy) k_add(energy, sum);
  }
}

OUTLINED void k_pairs(const k_list *list, int with_energy, k_total *energy) {
  k_push_pairs(*list, 0, with_energy, energy);
}

OUTLINED void k_embedded_atoms(const k_list *list, int with_energy, k_total *energy) {
  k_densities(list);
  k_embed(list, with_energy, energy);
  if (list->term->is_alloy) k_push_pairs(*list, 2, with_energy, energy);
  else k_push_pairs(*list, 1, with_energy, energy);
}

#endif
