/* The dihedral of four atoms, or its absolute value; m = 1. It is harmonic in each atom. */
#ifndef FESFM_KERNEL_CV_DIHEDRAL_H
#define FESFM_KERNEL_CV_DIHEDRAL_H

#include "kernel/cv_point.h"
#include "kernel/geometry.h"

KERNEL k_cv_point k_cv_dihedral(k_cv_input in) {
  const k_dihedral dihedral = k_dihedral_of(k_join(in.cell, in.x, in.atoms[0], in.atoms[1]),
                                            k_join(in.cell, in.x, in.atoms[1], in.atoms[2]),
                                            k_join(in.cell, in.x, in.atoms[2], in.atoms[3]));
  const int is_unsigned = in.component->variant;
  const real sign = is_unsigned ? r_sign(dihedral.sine) : r_splat(1);
  for (int i = 0; i < 4; i++) v_store(in.gradient, i, v_scale(sign, dihedral.by[i]));
  k_cv_point point =
      k_cv_point_of(r_atan2(is_unsigned ? r_abs(dihedral.sine) : dihedral.sine, dihedral.cosine),
                    is_unsigned ? r_abs(dihedral.sine) : r_splat(1));
  point.spin = v_scale(sign, dihedral.axis);
  return point;
}

#endif
