/* Tabulated pairs. One pair is too long a chain for a processor to overlap with the next, so a row
 * is taken in stages. */
#ifndef FESFM_KERNEL_PAIRS_H
#define FESFM_KERNEL_PAIRS_H

#include "kernel/neighbor_row.h"
#include "kernel/total.h"

enum { ROW_INVERSE = ROW_R2, ROW_OFFSET = ROW_OWN, ROW_T };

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

OUTLINED void k_pairs(const k_list *given, int with_energy, k_total *energy) {
  const k_list list = *given;
  const float *numbers = list.tables->numbers, *charges = list.term->charges;
  for (int i = 0; i < list.layout->atoms; i++) {
    const k_row row = k_take_places(&list, i, PAIR_ROW_WIDTH);
    vec3 push = v_zero();
    real sum = r_splat(0);
    for (int k = 0; k < row.count; k++) {
      const k_neighbor j = k_neighbor_in(&list, &row, k);
      const real inverse = j.own[AT(ROW_INVERSE)];
      k_place spare;
      const k_place *place = k_row_place(&row, k, &spare);
      const scalar factor = charges ? charges[i] * charges[j.site] : 1;
      const real load = factor * k_radial_load(numbers, place, inverse);
      if (with_energy) sum += factor * k_radial_energy(numbers, place, inverse);
      const vec3 d = v_load(j.own + AT(ROW_D), 0);
      v_push(list.gradient, j.site, load, d);
      push = v_step(push, load, d);
    }
    v_push(list.gradient, i, r_splat(-1), push);
    if (with_energy) k_add(energy, sum);
  }
}

#endif
