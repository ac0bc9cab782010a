/* The whole CV map. */
#ifndef FESFM_KERNEL_CV_H
#define FESFM_KERNEL_CV_H

#include "kernel/cv_angle.h"
#include "kernel/cv_dihedral.h"
#include "kernel/cv_distance.h"
#include "kernel/cv_network.h"
#include "kernel/cv_position.h"

/* Fills a point for each component, and `gradient`, which has cv->room, for each entry of
 * cv->atoms. Without `curved`, the points may lack their Laplacians. */
KERNEL void k_cv_points(const cv_layout *cv, const k_cell *cell, const real *x, int curved,
                        real *gradient, k_cv_point *points) {
  for (int i = 0; i < cv->dims; i++) {
    const cv_component *c = &cv->components[i];
    const k_cv_input in = {cell,
                           x,
                           cv->atoms + c->first,
                           cv->mobile + c->first,
                           c->option,
                           gradient + AT(3 * c->first),
                           c->network,
                           gradient + AT(3 * cv->entries),
                           curved};
    switch (c->geometry) {
#define AS_CASE(name) \
  case GEOMETRY_##name: \
    points[i] = k_cv_##name(in); \
    break;
      CV_GEOMETRIES(AS_CASE)
#undef AS_CASE
    }
  }
}

KERNEL void k_cv_evaluate(const cv_layout *cv, const k_cell *cell, const real *x, real *gradient,
                          k_cv_point *points) {
  k_cv_points(cv, cell, x, 1, gradient, points);
}

/* array += factor * (the gradient of component i), on the mobile atoms. */
KERNEL void k_cv_push(const cv_layout *cv, int i, const real *gradient, real factor, real *array) {
  const cv_component *c = &cv->components[i];
  for (int e = c->first; e < c->first + c->count; e++)
    if (cv->mobile[e] > 0) v_push(array, cv->atoms[e], factor, v_load(gradient, e));
}

/* The product of the gradients of components i and j, over the mobile atoms. */
KERNEL real k_cv_overlap(const cv_layout *cv, int i, int j, const real *gradient) {
  const cv_component *a = &cv->components[i], *b = &cv->components[j];
  real sum = r_splat(0);
  const int same_list =
      i == j || (a->geometry == GEOMETRY_network && b->geometry == GEOMETRY_network);
  for (int k = 0, e = a->first; k < a->count; k++, e++)
    for (int f = b->first + (same_list ? k : 0); f < b->first + (same_list ? k + 1 : b->count); f++)
      if (cv->atoms[e] == cv->atoms[f] && cv->mobile[e] > 0)
        sum += v_dot(v_load(gradient, e), v_load(gradient, f));
  return sum;
}

/* All such products, filled up to 3 x 3 with the identity. */
KERNEL mat3 k_cv_gram(const cv_layout *cv, const real *gradient) {
  real m[3][3];
  for (int i = 0; i < 3; i++)
    for (int j = 0; j <= i; j++)
      m[i][j] = m[j][i] = i < cv->dims ? k_cv_overlap(cv, i, j, gradient) : r_splat(S(i == j));
  return m_make(v_make(m[0][0], m[0][1], m[0][2]), v_make(m[1][0], m[1][1], m[1][2]),
                v_make(m[2][0], m[2][1], m[2][2]));
}

#endif
