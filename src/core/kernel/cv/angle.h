/* The angle at the second of three atoms; m = sin(s)^(dimension - 2). */
#ifndef FESFM_KERNEL_CV_ANGLE_H
#define FESFM_KERNEL_CV_ANGLE_H

#include "kernel/cv_point.h"
#include "kernel/geometry.h"

KERNEL k_cv_point k_cv_angle(k_cv_input in) {
  const k_angle angle = k_angle_of(k_join(in.cell, in.x, in.atoms[1], in.atoms[0]),
                                   k_join(in.cell, in.x, in.atoms[1], in.atoms[2]));
  v_store(in.gradient, 0, angle.by_a);
  v_store(in.gradient, 1, v_negate(v_add(angle.by_a, angle.by_b)));
  v_store(in.gradient, 2, angle.by_b);
  const real transverse = S(in.cell->dimension - 2) * r_inverse(angle.across + TINY);
  const real s = r_atan2(angle.across, angle.along);
  k_cv_point point = k_cv_point_of(s, r_min(s, S(M_PI) - s));
  point.jacobian_slope = angle.along * transverse;
  point.laplacian = point.jacobian_slope * (S(in.mobility[0] + in.mobility[1]) * angle.inverse_a2 +
                                            S(in.mobility[2] + in.mobility[1]) * angle.inverse_b2) -
                    S(2 * in.mobility[1]) * transverse;

  point.spin = angle.normal;
  return point;
}

#endif
