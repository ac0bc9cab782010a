/* The batched force field. */
#ifndef FESFM_KERNEL_FORCE_H
#define FESFM_KERNEL_FORCE_H

#include "kernel/born.h"
#include "kernel/term_angle.h"
#include "kernel/term_bond.h"
#include "kernel/term_pair.h"
#include "kernel/term_torsion.h"

/* Returns the energy and fills its gradient. `work` is for k_born. */
KERNEL real k_force(const force_layout *force, const k_cell *cell, int atom_count, const real *x,
                    real *gradient, real *work) {
  real energy = r_splat(0);
  v_clear(gradient, atom_count);
#define AS_LOOP(name, atom_stride, coefficient_stride) \
  for (int i = 0; i < force->lists[FORM_##name].count; i++) { \
    const term_list *list = &force->lists[FORM_##name]; \
    const k_term term = {cell, x, gradient, list->atoms + i * (atom_stride), \
                         list->coefficients + i * (coefficient_stride)}; \
    energy += k_##name(term); \
  }
  TERM_FORMS(AS_LOOP)
#undef AS_LOOP
  if (force->born.count) energy += k_born(&force->born, cell, x, 1, gradient, work);
  return energy;
}

#endif
