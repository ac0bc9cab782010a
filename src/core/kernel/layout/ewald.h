/* The reciprocal part of an Ewald sum, as kernel/ewald.h reads it. */
#ifndef FESFM_KERNEL_LAYOUT_EWALD_H
#define FESFM_KERNEL_LAYOUT_EWALD_H

/* The wave vectors h a + k b +- l c, for l from 0 to count - 1. */
typedef struct wave_row {
  int h, k, count;
} wave_row;

enum { WAVE_SUMS = 4 }; /* serve +l and -l */

typedef struct ewald_layout {
  int count, frozen_count; /* charges that move; those that do not, which follow them */
  int rows, waves; /* the latter is the sum of their counts */
  int most[3]; /* of |h|, |k| and l */
  float reciprocal[3][3]; /* a, b and c */
  const int *atoms;
  const float *charges;
  const wave_row *row_list;
  const float *weights; /* of |S|^2 in the energy, for +l and for -l */
  const float *frozen; /* the sums of the charges that do not move */
} ewald_layout;

#endif
