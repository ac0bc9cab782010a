/* The batched force field, in two parts: the stiff terms, and the rest. */
#ifndef FESFM_KERNEL_FORCE_H
#define FESFM_KERNEL_FORCE_H

#include "kernel/born.h"
#include "kernel/cv.h"
#include "kernel/landscape.h"
#include "kernel/term_angle.h"
#include "kernel/term_bond.h"
#include "kernel/term_pair.h"
#include "kernel/term_torsion.h"

/* The sum over a list. The shape of the next term is worked out ahead, since one term is too long a
 * chain for a processor to overlap with another. The loop is there twice, so that an open box pays
 * nothing for images. */
#define AS_SUM(name, shape, atom_stride, coefficient_stride) \
  KERNEL real k_loop_##name(term_list list, k_cell cell, int wraps, const real *x, \
                            real *gradient) { \
    real energy = r_splat(0), load; \
    vec3 first = v_zero(); /* the push on a first atom that several terms share */ \
    cell.wraps = wraps; \
    k_##shape next = k_##shape##_at(&cell, x, list.atoms); \
    for (const int *end = list.atoms + list.count * (atom_stride); list.atoms < end; \
         list.atoms += (atom_stride), list.coefficients += (coefficient_stride)) { \
      const k_##shape now = next; \
      next = k_##shape##_at(&cell, x, list.atoms + (atom_stride)); \
      energy += k_##name(list.coefficients, &now, &load); \
      first = k_##shape##_push(&now, load, list.atoms, gradient, first); \
    } \
    return energy; \
  } \
  OUTLINED real k_sum_##name(const term_list *list, const k_cell *cell, \
                             const real *__restrict__ x, real *__restrict__ gradient) { \
    return cell->wraps ? k_loop_##name(*list, *cell, 1, x, gradient) \
                       : k_loop_##name(*list, *cell, 0, x, gradient); \
  }
TERM_FORMS(AS_SUM)
#undef AS_SUM

#define AS_CALL(name, shape, atom_stride, coefficient_stride) \
  if (force->lists[FORM_##name].count) \
    energy += k_sum_##name(&force->lists[FORM_##name], cell, x, gradient);

/* Returns the energy and fills its gradient. */
KERNEL real k_stiff_force(const force_layout *force, const k_cell *cell, int atom_count,
                          const real *x, real *gradient) {
  real energy = r_splat(0);
  v_clear(gradient, atom_count);
  STIFF_FORMS(AS_CALL)
  return energy;
}

KERNEL int k_force_workspace(const force_layout *force) {
  return k_born_workspace(force->born.count) + force->restraint_room;
}

/* Returns the energy and adds its gradient. */
KERNEL real k_soft_force(const force_layout *force, const k_cell *cell, const real *x,
                         real *gradient, real *work) {
  real energy = r_splat(0);
  SOFT_FORMS(AS_CALL)
  if (force->field.count) energy += k_landscape(&force->field, x, 1, gradient);
  if (force->born.count) energy += k_born(&force->born, cell, x, 1, gradient, work);
  work += AT(k_born_workspace(force->born.count));
  for (const cv_layout *cv = force->restraints;
       force->restraint_count && cv < force->restraints + force->restraint_count; cv++) {
    const real rate = r_splat(S(1 / force->restraint_unit));
    energy += rate * k_cv_of_terms(cv, cv->components, cell, x, work).s;
    k_cv_push(cv, 0, work, rate, gradient);
  }
  return energy;
}

#undef AS_CALL

#endif
