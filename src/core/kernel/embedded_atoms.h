/* The embedded atom method of Daw and Baskes: E = sum of phi(r_ij) + sum of F_i(rho_i), where rho_i
 * is the sum of the densities that the neighbors give atom i. A pair's table has the functions phi,
 * the density at the first atom, and in an alloy that at the second.
 *
 * The forces need all densities first. The pass that sums those also notes the slopes of each pair,
 * as far as there is room, so that the second pass need not find it and look it up again. */
#ifndef FESFM_KERNEL_EMBEDDED_ATOMS_H
#define FESFM_KERNEL_EMBEDDED_ATOMS_H

#include "kernel/pairs.h"

enum { OWN_DENSITY = TABLE_COLUMNS, OTHER_DENSITY = 2 * TABLE_COLUMNS };
enum { DO_DENSITIES = 1, DO_ENERGY = 2, DO_NOTES = 4 };

/* Goes through the row of atom i. Its notes start with the pair `first`. Returns its length. */
KERNEL int k_look_up_row(const k_list *list, int is_alloy, int tasks, int i, int first,
                         k_total *energy) {
  const float *numbers = list->tables->numbers;
  const k_row row = k_take_places(list, i, PAIR_ROW_WIDTH);
  const ptrdiff_t width = k_note_width(is_alloy);
  real density = r_splat(0), sum = r_splat(0), *note = list->notes + AT(width * first);
  for (int k = 0; k < row.count; k++, note += AT(width)) {
    const k_neighbor j = k_neighbor_in(list, &row, k);
    const real inverse = j.own[AT(ROW_INVERSE)];
    k_place spare;
    const k_place *place = k_row_place(&row, k, &spare);
    real given = r_splat(0);
    if (tasks & DO_ENERGY) sum += k_radial_energy(numbers, place, inverse);
    if (tasks & DO_DENSITIES) {
      density += given = k_column(numbers, OWN_DENSITY + VALUE, place);
      if (is_alloy) given = k_column(numbers, OTHER_DENSITY + VALUE, place);
    }
    if (tasks & DO_NOTES) {
      const real load = k_radial_load(numbers, place, inverse),
                 own = k_column(numbers, OWN_DENSITY + SLOPE, place) * inverse,
                 other = is_alloy ? k_column(numbers, OTHER_DENSITY + SLOPE, place) * inverse : own;
      list->noted_sites[AT(first + k)] = j.site;
      note[AT(NOTED_PHI)] = load;
      note[AT(NOTED_OWN)] = own;
      if (is_alloy) note[AT(NOTED_OTHER)] = other;
    }
    if (tasks & DO_DENSITIES) list->by_site[AT(j.site)] += given;
  }
  if (tasks & DO_DENSITIES) list->by_site[AT(i)] += density;
  if (tasks & DO_ENERGY) k_add(energy, sum);
  return row.count;
}

/* Leaves each atom's density in by_site, and adds the energy of the pairs on request. */
KERNEL void k_densities(const k_list *list, int is_alloy, int with_energy, k_total *energy) {
  const int atoms = list->layout->atoms, room = k_noted_pairs(list->term),
            tasks = DO_DENSITIES | (with_energy ? DO_ENERGY : 0);
  for (int site = 0; site < list->layout->sites; site++)
    list->by_site[AT(site)] = r_splat(site < atoms ? list->term->frozen[site] : 0);
  int i = 0;
  for (int first = 0; i < atoms && first < room; first += list->noted_counts[AT(i++)])
    list->noted_counts[AT(i)] = k_look_up_row(list, is_alloy, tasks | DO_NOTES, i, first, energy);
  for (; i < atoms; i++) k_look_up_row(list, is_alloy, tasks, i, 0, energy);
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

KERNEL void k_push_noted_row(const k_list *list, int is_alloy, int i, int first, int count) {
  const ptrdiff_t width = k_note_width(is_alloy);
  const real embedding = list->by_site[AT(i)], *note = list->notes + AT(width * first);
  const vec3 centre = v_load(list->x, i);
  const k_cell cell = list->cell;
  vec3 push = v_zero();
  for (int k = first; k < first + count; k++, note += AT(width)) {
    const int site = list->noted_sites[AT(k)];
    const vec3 d = k_wrap_as(&cell, cell.tilted, v_sub(v_load(list->x, site), centre));
    const real load = (note[AT(NOTED_PHI)] + embedding * note[AT(NOTED_OWN)]) +
                      list->by_site[AT(site)] * note[AT(NOTED_OWN + is_alloy)];
    v_push(list->gradient, site, load, d);
    push = v_step(push, load, d);
  }
  v_push(list->gradient, i, r_splat(-1), push);
}

KERNEL void k_embedded_as(k_list list, int is_alloy, int with_energy, k_total *energy) {
  const int room = k_noted_pairs(list.term);
  k_densities(&list, is_alloy, with_energy, energy);
  k_embed(&list, with_energy, energy);
  for (int i = 0, first = 0; i < list.layout->atoms; i++) {
    const int is_noted = first < room;
    const int count = is_noted ? list.noted_counts[AT(i)]
                               : k_look_up_row(&list, is_alloy, DO_NOTES, i, 0, energy);
    k_push_noted_row(&list, is_alloy, i, is_noted ? first : 0, count);
    if (is_noted) first += count;
  }
}

OUTLINED void k_embedded_atoms(const k_list *list, int with_energy, k_total *energy) {
  if (list->term->is_alloy) k_embedded_as(*list, 1, with_energy, energy);
  else k_embedded_as(*list, 0, with_energy, energy);
}

#endif
