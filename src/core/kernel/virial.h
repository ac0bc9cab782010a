/* The derivative of a CV by a strain of the box and all that is in it. */
#ifndef FESFM_KERNEL_VIRIAL_H
#define FESFM_KERNEL_VIRIAL_H

#include "kernel/cell.h"

/* Of a 3 x 3 matrix: xx, yy, zz, xy, xz, yz. */
enum { TENSOR_SIZE = 6 };

KERNEL void virial_add(real *virial, vec3 gradient, vec3 arm) {
  const vec3 g = gradient;
  const real terms[] = {g.x * arm.x, g.y * arm.y, g.z * arm.z,
                        g.x * arm.y, g.x * arm.z, g.y * arm.z};
  for (int k = 0; k < TENSOR_SIZE; k++) virial[k] += terms[k];
}

/* For a place that is fixed in space. LAMMPS stretches a box about the middle of its bounds, and
 * shears it about their lower ends. */
KERNEL void virial_add_place(real *virial, const k_cell *cell, vec3 gradient, vec3 place) {
  virial_add(virial, gradient, v_sub(place, v_splat_double(cell->low)));
  virial[0] -= gradient.x * cell->length[0] / 2;
  virial[1] -= gradient.y * cell->length[1] / 2;
  virial[2] -= gradient.z * cell->length[2] / 2;
}

#endif
