/* What potentials of triplets share. Each gives the energy of a centre, and leaves in its row the
 * gradient by each neighbor. */
#ifndef FESFM_KERNEL_TRIPLET_H
#define FESFM_KERNEL_TRIPLET_H

#include "kernel/pairs.h"

/* After the reals of a pair: the gradient by the neighbor, as a multiple of the unit vector to it,
 * which replaces d, plus a vector. */
enum { ROW_ALONG = PAIR_ROW_WIDTH, ROW_PUSH, ROW_TRIPLET = ROW_PUSH + 3 };

/* The place of the constants for a centre and two neighbors. */
KERNEL int k_triplet_of(const k_list *list, int i, const k_neighbor *j, const k_neighbor *k) {
  const int elements = list->term->elements;
  return elements == 1 ? 0
                       : (k_role(list, i) * elements + k_role(list, j->site)) * elements +
                             k_role(list, k->site);
}

/* Replaces d by the unit vector, and clears the gradient. */
KERNEL void k_start_neighbor(real *own) {
  v_store(own + AT(ROW_D), 0, v_scale(own[AT(ROW_INVERSE)], v_load(own + AT(ROW_D), 0)));
  own[AT(ROW_ALONG)] = r_splat(0);
  v_store(own + AT(ROW_PUSH), 0, v_zero());
}

KERNEL real k_cosine(const real *j, const real *k) {
  return v_dot(v_load(j + AT(ROW_D), 0), v_load(k + AT(ROW_D), 0));
}

/* Adds to a neighbor's gradient, given the derivatives by its distance and by a cosine. */
KERNEL void k_bend(real *own, const real *other, real cosine, real by_r, real by_cosine) {
  const real turn = by_cosine * own[AT(ROW_INVERSE)];
  own[AT(ROW_ALONG)] += by_r - turn * cosine;
  v_push(own + AT(ROW_PUSH), 0, turn, v_load(other + AT(ROW_D), 0));
}

#endif
