/* The derivative of a CV by a strain of the box and all that is in it. */
#ifndef FESFM_CV_VIRIAL_H
#define FESFM_CV_VIRIAL_H

#include "kernel/cell.h"

/* Of a 3 x 3 matrix: xx, yy, zz, xy, xz, yz. */
enum { TENSOR_SIZE = 6 };

static inline void virial_add(double *virial, vec3 gradient, vec3 arm) {
  const vec3 g = gradient;
  const double terms[] = {g.x * arm.x, g.y * arm.y, g.z * arm.z,
                          g.x * arm.y, g.x * arm.z, g.y * arm.z};
  for (int k = 0; k < TENSOR_SIZE; k++) virial[k] += terms[k];
}

/* A barostat scales the coordinates about this. */
static inline vec3 box_centre(const k_cell *cell) {
  return k_shift(cell, v_splat_double(cell->low), -0.5, -0.5, -0.5);
}

#endif
