/* The potential of Stillinger and Weber. A centre i has half of phi(r_ij) for each neighbor, and
 * strength g(r_ij) g(r_ik) (cos(theta) - cosine)^2 for each two. A table has that half, and g. */
#ifndef FESFM_KERNEL_STILLINGER_WEBER_H
#define FESFM_KERNEL_STILLINGER_WEBER_H

#include "kernel/triplet.h"

enum { SW_G = ROW_TRIPLET, SW_G_SLOPE };

KERNEL real k_stillinger_weber(const k_list *list, int i, int *count) {
  const float *numbers = list->tables->numbers;
  real energy = r_splat(0);
  *count = k_take_places(list, i, TRIPLET_ROW_WIDTH);
  for (int j = 0; j < *count; j++) {
    real *own = k_neighbor(list, j);
    k_place spare;
    const k_place *place = k_row_place(own, &spare);
    const table_header *of = k_row_table(list, j);
    const real inverse = own[AT(ROW_INVERSE)];
    k_start_neighbor(own);
    energy += k_radial_energy(numbers, of, place, inverse);
    own[AT(ROW_ALONG)] = k_column(numbers, of, SLOPE, place) * inverse * inverse;
    own[AT(SW_G)] = k_column(numbers, of, TABLE_COLUMNS + VALUE, place);
    own[AT(SW_G_SLOPE)] = k_column(numbers, of, TABLE_COLUMNS + SLOPE, place);
  }
  for (int j = 0; j < *count; j++) {
    const triplet_sw *of_j = (const triplet_sw *)list->term->triplets + k_triplets_of(list, i, j);
    for (int k = j + 1; k < *count; k++) {
      const triplet_sw *p = of_j + k_role(list, k_row_site(list, k));
      real *a = k_neighbor(list, j), *b = k_neighbor(list, k);
      const real cosine = k_cosine(a, b), x = cosine - p->cosine, bent = p->strength * x * x;
      const real both = a[AT(SW_G)] * b[AT(SW_G)], by_cosine = 2 * p->strength * x * both;
      energy += bent * both;
      k_bend(a, b, cosine, bent * a[AT(SW_G_SLOPE)] * b[AT(SW_G)], by_cosine);
      k_bend(b, a, cosine, bent * a[AT(SW_G)] * b[AT(SW_G_SLOPE)], by_cosine);
    }
  }
  return energy;
}

#endif
