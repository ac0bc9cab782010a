/* What the bodies of force field terms share. Each returns its energy and adds its gradient.
 * engine/forms.c lists their coefficients. */
#ifndef FESFM_KERNEL_TERM_H
#define FESFM_KERNEL_TERM_H

#include "kernel/cell.h"

typedef struct k_term {
  const k_cell *cell;
  const real *x;
  real *gradient;
  const int *atoms;
  const float *c; /* coefficients */
} k_term;

/* From one of the term's atoms to another. */
KERNEL vec3 k_term_bond(k_term t, int from, int to) {
  return k_bond(t.cell, t.x, t.atoms[from], t.atoms[to]);
}

/* Adds the gradient of an energy of the distance, given (dE/dr) / r. */
KERNEL void k_term_pull(k_term t, real tension, vec3 d) {
  v_push(t.gradient, t.atoms[0], -tension, d);
  v_push(t.gradient, t.atoms[1], tension, d);
}

/* E = c q (q - 1) with q = (sigma / r)^6 and c = 4 epsilon. Gives r dE/dr as `virial`. */
KERNEL real k_lennard_jones(scalar epsilon, scalar sigma, real inverse_r2, real *virial) {
  const real ratio = sigma * sigma * inverse_r2, q = ratio * ratio * ratio, cq = S(4) * epsilon * q;
  *virial = cq * (S(6) - S(12) * q);
  return cq * (q - S(1));
}

#endif
