/* The sum of the switching function over few pairs, with its Laplacian; m = 1. */
#ifndef FESFM_KERNEL_CV_COORDINATION_H
#define FESFM_KERNEL_CV_COORDINATION_H

#include "kernel/cv/shells.h"

OUTLINED k_cv_point k_cv_coordination(k_cv_input in) {
  const cv_component *c = in.component;
  const shell_layout *h = &c->shell;
  const int *bodies = in.cv->bodies + c->first;
  k_cv_point point = k_cv_point_of(r_splat(0), r_splat(0));
  v_clear(in.gradient, c->count);
  for (int i = 0; i < h->first_end; i++)
    for (int j = i < h->second_start ? h->second_start : i + 1; j < c->count; j++) {
      const vec3 d = k_separation(in.cell, in.x, in.atoms[i], in.atoms[j]);
      const real r2 = v_dot(d, d) + TINY;
      if (!r_any(r2 < S(h->cutoff * h->cutoff))) continue;
      const real inverse = r_rsqrt(r2);
      const k_curve term = k_contact(h, r2 * inverse);
      const real slope = term.slope;
      point.s += term.value;
      v_push(in.gradient, i, -slope * inverse, d);
      v_push(in.gradient, j, slope * inverse, d);
      if (bodies[i] != bodies[j])
        point.laplacian += S(in.mobility[i] + in.mobility[j]) *
                           (term.curvature + S(in.cell->dimension - 1) * slope * inverse);
    }
  point.smooth_range = r_sqrt(v_squares(in.gradient, c->count)) * k_shell_grain(h);

  return point;
}

#endif
