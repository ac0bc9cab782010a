/* The angle at the second of three atoms; m = sin(s)^(dimension - 2). */
#ifndef FESFM_KERNEL_CV_ANGLE_H
#define FESFM_KERNEL_CV_ANGLE_H

#include "kernel/cv_point.h"
#include "kernel/geometry.h"

KERNEL k_cv_point k_cv_angle(k_cv_input in) {
  const k_bend bend = k_bend_of(k_join(in.cell, in.x, in.atoms[1], in.atoms[0]),
                                k_join(in.cell, in.x, in.atoms[1], in.atoms[2]));
  v_store(in.gradient, 0, bend.by_a);
  v_store(in.gradient, 1, v_negate(v_add(bend.by_a, bend.by_b)));
  v_store(in.gradient, 2, bend.by_b);
  const real bulge = S(in.cell->dimension - 2) * r_inverse(bend.across + TINY);
  k_cv_point point;
  point.s = r_atan2(bend.across, bend.along);
  point.measure_slope = bend.along * bulge;
  point.laplacian = point.measure_slope * (S(in.ease[0] + in.ease[1]) * bend.inverse_a2 +
                                           S(in.ease[2] + in.ease[1]) * bend.inverse_b2) -
                    S(2 * in.ease[1]) * bulge;
  point.reach = r_min(point.s, S(M_PI) - point.s);
  point.spin = bend.normal;
  return point;
}

#endif
