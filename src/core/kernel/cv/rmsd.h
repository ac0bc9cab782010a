/* The root mean square distance from a reference, after the shift and the turn that make it least;
 * m = 1. Since it is least, those add nothing to the gradient. */
#ifndef FESFM_KERNEL_CV_RMSD_H
#define FESFM_KERNEL_CV_RMSD_H

#include "kernel/align.h"
#include "kernel/cv_point.h"
#include "tuning/parameters.h"

KERNEL vec3 k_reference_place(const cv_component *c, int k) {
  const scalar *place = PICK(c->reference) + 3 * k;
  return v_make(r_splat(place[0]), r_splat(place[1]), r_splat(place[2]));
}

OUTLINED k_cv_point k_cv_rmsd(k_cv_input in) {
  const cv_component *c = in.component;
  const vec3 centre = k_cv_centre(in.x, in.atoms, in.cv->shares + c->first, c->count);
  mat3 products = m_make(v_zero(), v_zero(), v_zero());
  for (int k = 0; k < c->count; k++)
    products =
        m_add_outer(products, k_reference_place(c, k), v_sub(v_load(in.x, in.atoms[k]), centre));
  const mat3 turn = in.cell->dimension == 2
                        ? k_align_axis(products, v_make(r_splat(0), r_splat(0), r_splat(1)))
                    : c->variant ? k_align_line(m_transpose(products), v_splat_double(c->options))
                                 : k_align_full(products, RMSD_ITERATIONS);
  for (int k = 0; k < c->count; k++) {
    const vec3 place = k_reference_place(c, k);
    v_store(in.gradient, k,
            v_sub(v_sub(v_load(in.x, in.atoms[k]), centre),
                  c->variant ? m_apply_transpose(turn, place) : m_apply(turn, place)));
  }
  const real squares = v_squares(in.gradient, c->count) * S(1.0 / c->count),
             inverse = r_rsqrt(squares + TINY);
  for (int k = 0; k < 3 * c->count; k++) in.gradient[AT(k)] *= inverse * S(1.0 / c->count);
  return k_cv_point_of(squares * inverse, squares * inverse * r_rsqrt(r_splat(S(c->count))));
}

#endif
