/* The sum over pairs of 1 / (1 + (r / radius)^power); m = 1.
 *
 * Each term is tapered to 0 over the last fifth of the cutoff. Else its slope would jump where the
 * nearest image changes, and the mean force would miss that. */
#ifndef FESFM_KERNEL_CV_COORDINATION_H
#define FESFM_KERNEL_CV_COORDINATION_H

#include "kernel/cv_point.h"

/* One term, and its first two derivatives. */
KERNEL real k_contact(const cv_component *c, real r, real inverse, real *slope, real *curvature) {
  const double radius = c->options[0];
  const int power = (int)c->options[1];
  real q = r_splat(1);
  for (int k = 0; k < power; k++) q = r_min(q * r * S(1 / radius), r_splat(S(1e20)));
  const scalar n = S(power), rate = S(5 / c->cutoff);
  const real f = r_inverse(S(1) + q), first = -n * q * f * f * inverse,
             second = -first * inverse * (S(1) + n * (S(1) - S(2) * f));
  const real left = r_min(r_max(S(5) - rate * r, r_splat(0)), r_splat(1)),
             inside = left * (S(1) - left);
  const real taper = left * left * (S(3) - S(2) * left), fall = S(-6) * rate * inside;
  *slope = first * taper + f * fall;
  *curvature = second * taper + S(2) * first * fall +
               r_only(inside > S(0), f * rate * rate * (S(6) - S(12) * left));
  return f * taper;
}

OUTLINED k_cv_point k_cv_coordination(k_cv_input in) {
  const cv_component *c = in.component;
  const int *bodies = in.cv->bodies + c->first;
  k_cv_point point = k_cv_point_of(r_splat(0), r_splat(0));
  v_clear(in.gradient, c->count);
  for (int i = 0; i < c->first_end; i++)
    for (int j = i < c->second_start ? c->second_start : i + 1; j < c->count; j++) {
      const vec3 d = k_separation(in.cell, in.x, in.atoms[i], in.atoms[j]);
      const real r2 = v_dot(d, d) + TINY;
      if (!r_any(r2 < S(c->cutoff * c->cutoff))) continue;
      const real inverse = r_rsqrt(r2);
      real slope, curvature;
      point.s += k_contact(c, r2 * inverse, inverse, &slope, &curvature);
      v_push(in.gradient, i, -slope * inverse, d);
      v_push(in.gradient, j, slope * inverse, d);
      if (bodies[i] != bodies[j])
        point.laplacian += S(in.mobility[i] + in.mobility[j]) *
                           (curvature + S(in.cell->dimension - 1) * slope * inverse);
    }
  point.smooth_range = r_sqrt(v_squares(in.gradient, c->count)) * S(c->options[0] / c->options[1]);

  return point;
}

#endif
