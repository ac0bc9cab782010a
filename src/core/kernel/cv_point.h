/* What the body of a CV gives. It works in an internal coordinate s (a length or radians), in
 * which the density is a known Jacobian m(s) times a smooth function. */
#ifndef FESFM_KERNEL_CV_POINT_H
#define FESFM_KERNEL_CV_POINT_H

#include "kernel/cell.h"
#include "kernel/layout/cv.h"

typedef struct k_cv_input {
  const k_cell *cell;
  const cv_layout *cv;
  int index; /* of the component */
  const real *x;
  const int *atoms; /* or sites */
  const float *mobility; /* the share of each in the Laplacian */
  const cv_component *component;
  real *gradient; /* receives ds/dx for each of `atoms` */
  real *work;
  int curved; /* the Laplacian is wanted */
} k_cv_input;

typedef struct k_cv_point {
  real s;
  real laplacian; /* over the mobile bodies; optional */
  real jacobian_slope; /* m' / m */
  real smooth_range; /* a change of s over which its gradient changes much */
  vec3 spin; /* angular velocity of the rigid motion of the last site that raises s by 1 */
  vec3 end, along; /* where that site is, and ds/dx there; k_cv_points fills them in */
} k_cv_point;

/* All that a body must give besides the gradient. */
KERNEL k_cv_point k_cv_point_of(real s, real smooth_range) {
  const k_cv_point point = {s, r_splat(0), r_splat(0), smooth_range, v_zero(), v_zero(), v_zero()};
  return point;
}

/* The centre of mass of some atoms. */
KERNEL vec3 k_cv_centre(const real *x, const int *atoms, const double *shares, int count) {
  const vec3 first = v_load(x, atoms[0]); /* so that a shift of all of them rounds nothing */
  vec3 sum = v_zero();
  for (int k = 1; k < count; k++)
    sum = v_step(sum, r_splat(S(shares[k])), v_sub(v_load(x, atoms[k]), first));
  return v_add(first, sum);
}

/* The product of the gradients of components i >= j, over the mobile bodies. */
KERNEL real k_cv_overlap(const cv_layout *cv, int i, int j, const real *gradient) {
  real sum = r_splat(0);
  const int *start = cv->link_start + FESFM_MAX_COMPONENTS * i + j;
  for (int k = start[0]; k < start[1]; k++) {
    const int e = cv->links[2 * k], f = cv->links[2 * k + 1];
    sum += S(cv->mobility[e]) * v_dot(v_load(gradient, e), v_load(gradient, f));
  }
  return sum;
}

#endif
