/* The batched force field. */
#ifndef FESFM_KERNEL_FORCE_H
#define FESFM_KERNEL_FORCE_H

#include "kernel/born.h"
#include "kernel/landscape.h"
#include "kernel/term_angle.h"
#include "kernel/term_bond.h"
#include "kernel/term_pair.h"
#include "kernel/term_torsion.h"

/* The sum over each list. The loop is there twice, so that an open box pays nothing for images. */
#define AS_SUM(name, atom_stride, coefficient_stride) \
  KERNEL real k_loop_##name(term_list list, k_cell cell, int wraps, const real *x, \
                            real *gradient) { \
    real energy = r_splat(0); \
    cell.wraps = wraps; \
    for (int i = 0; i < list.count; i++) { \
      const k_term term = {&cell, x, gradient, list.atoms + i * (atom_stride), \
                           list.coefficients + i * (coefficient_stride)}; \
      energy += k_##name(term); \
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

/* Returns the energy and fills its gradient. `work` is for k_born. */
KERNEL real k_force(const force_layout *force, const k_cell *cell, int atom_count, const real *x,
                    real *gradient, real *work) {
  real energy = r_splat(0);
  v_clear(gradient, atom_count);
#define AS_CALL(name, atom_stride, coefficient_stride) \
  if (force->lists[FORM_##name].count) \
    energy += k_sum_##name(&force->lists[FORM_##name], cell, x, gradient);
  TERM_FORMS(AS_CALL)
#undef AS_CALL
  if (force->field.count) energy += k_landscape(&force->field, x, 1, gradient);
  if (force->born.count) energy += k_born(&force->born, cell, x, 1, gradient, work);
  return energy;
}

#endif
