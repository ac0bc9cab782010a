/* What the body of a CV gives. It works in an internal coordinate s (a length or radians), in
 * which the density is a known measure m(s) times a smooth function. */
#ifndef FESFM_KERNEL_CV_POINT_H
#define FESFM_KERNEL_CV_POINT_H

#include "kernel/cell.h"

typedef struct k_cv_input {
  const k_cell *cell;
  const real *x;
  const int *atoms;
  const float *mobile;
  int option;
  real *gradient; /* receives ds/dx for each of `atoms` */
  const cv_network *network;
  real *work;
  int curved; /* the Laplacian is wanted */
} k_cv_input;

typedef struct k_cv_point {
  real s;
  real laplacian; /* over the mobile atoms */
  real measure_slope; /* m' / m */
  real reach; /* a change of s over which its gradient changes much */
  vec3 spin; /* angular velocity of the rigid motion of the last atom that raises s by 1 */
} k_cv_point;

#endif
