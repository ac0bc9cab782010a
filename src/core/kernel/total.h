/* A sum that keeps what rounding drops. The energy of a solid is some hundred kT for each atom, and
 * the Metropolis test needs its changes to a hundredth of one. */
#ifndef FESFM_KERNEL_TOTAL_H
#define FESFM_KERNEL_TOTAL_H

#include "kernel/vec3.h"

typedef struct k_total {
  real high, low;
} k_total;

/* Knuth's two-sum. */
KERNEL void k_add(k_total *total, real a) {
  const real sum = total->high + a, taken = sum - total->high;
  total->low += (total->high - (sum - taken)) + (a - taken);
  total->high = sum;
}

#endif
