/* The potential of Stillinger and Weber. A centre i has half of phi(r_ij) for each neighbor, and
 * strength g(r_ij) g(r_ik) (cos(theta) - cosine)^2 for each two. A table has that half, and g. */
#ifndef FESFM_KERNEL_STILLINGER_WEBER_H
#define FESFM_KERNEL_STILLINGER_WEBER_H

#include "kernel/triplet.h"

enum { SW_G = ROW_TRIPLET, SW_G_SLOPE };

KERNEL real k_stillinger_weber(const k_list *list, int i, const k_row *row) {
  const float *numbers = list->tables->numbers;
  real energy = r_splat(0);
  for (int n = 0; n < row->count; n++) {
    const k_neighbor j = k_neighbor_in(list, row, n);
    k_place spare;
    const k_place *place = k_row_place(row, n, &spare);
    const real inverse = j.own[AT(ROW_INVERSE)];
    k_start_neighbor(j.own);
    energy += k_radial_energy(numbers, place, inverse);
    j.own[AT(ROW_ALONG)] = k_column(numbers, SLOPE, place) * inverse * inverse;
    j.own[AT(SW_G)] = k_column(numbers, TABLE_COLUMNS + VALUE, place);
    j.own[AT(SW_G_SLOPE)] = k_column(numbers, TABLE_COLUMNS + SLOPE, place);
  }
  for (int n = 0; n < row->count; n++)
    for (int m = n + 1; m < row->count; m++) {
      const k_neighbor j = k_neighbor_in(list, row, n), k = k_neighbor_in(list, row, m);
      const triplet_sw *p =
          (const triplet_sw *)list->term->triplets + k_triplet_of(list, i, &j, &k);
      real *a = j.own, *b = k.own;
      const real cosine = k_cosine(a, b), x = cosine - p->cosine, bent = p->strength * x * x;
      const real both = a[AT(SW_G)] * b[AT(SW_G)], by_cosine = 2 * p->strength * x * both;
      energy += bent * both;
      k_bend(a, b, cosine, bent * a[AT(SW_G_SLOPE)] * b[AT(SW_G)], by_cosine);
      k_bend(b, a, cosine, bent * a[AT(SW_G)] * b[AT(SW_G_SLOPE)], by_cosine);
    }
  return energy;
}

#endif
