/* Angles. */
#ifndef FESFM_KERNEL_TERM_ANGLE_H
#define FESFM_KERNEL_TERM_ANGLE_H

#include "kernel/term.h"

KERNEL real k_angle_harmonic(const float *c, const k_bend *bend, real *load) {
  const scalar k = c[0], theta0 = c[1];
  const real q = r_atan2(bend->across, bend->along) - theta0;
  *load = 2 * k * q;
  return k * q * q;
}

KERNEL real k_angle_cosine(const float *c, const k_bend *bend, real *load) {
  const scalar k = c[0];
  const real scale = k * r_sqrt(bend->inverse_a2 * bend->inverse_b2);
  *load = -scale * bend->across;
  return k + scale * bend->along;
}

#endif
