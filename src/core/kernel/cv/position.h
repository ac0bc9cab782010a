/* One coordinate of an atom, wrapped into the box along periodic axes; m = 1. */
#ifndef FESFM_KERNEL_CV_POSITION_H
#define FESFM_KERNEL_CV_POSITION_H

#include "kernel/cv_point.h"

KERNEL k_cv_point k_cv_position(k_cv_input in) {
  const k_cell *cell = in.cell;
  const int axis = in.component->variant;
  vec3 p = v_load(in.x, in.atoms[0]);
  if (cell->tilted) { /* crossing a tilted face shifts the other coordinates */
    const real z = (p.z - cell->low[2]) / cell->length[2];
    const real b = r_floor((p.y - cell->low[1] - z * cell->yz) * cell->inverse[1]);
    p = k_shift(cell, p, r_splat(0), b, r_floor((p.z - cell->low[2]) * cell->inverse[2]));
  }
  const real s = axis == 0 ? p.x : axis == 1 ? p.y : p.z;
  v_store(in.gradient, 0, v_zero());
  in.gradient[AT(axis)] = r_splat(1);
  return k_cv_point_of(
      s - cell->length[axis] * r_floor((s - cell->low[axis]) * cell->inverse[axis]),
      r_splat(INFINITY));
}

#endif
