/* Angles. */
#ifndef FESFM_KERNEL_TERM_ANGLE_H
#define FESFM_KERNEL_TERM_ANGLE_H

#include "kernel/term.h"

KERNEL real k_angle_harmonic(const float *c, const k_angle *angle, real *load) {
  const scalar k = c[0], theta0 = c[1];
  const real q = (S(M_PI / 2) - theta0) - k_complement(angle);
  *load = 2 * k * q;
  return k * q * q;
}

KERNEL real k_angle_cosine(const float *c, const k_angle *angle, real *load) {
  const scalar k = c[0];
  const real scale = k * r_sqrt(angle->inverse_a2 * angle->inverse_b2);
  *load = -scale * angle->across;
  return k + scale * angle->along;
}

#endif
