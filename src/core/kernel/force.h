/* The batched force field, in two parts: the stiff terms, and the rest. */
#ifndef FESFM_KERNEL_FORCE_H
#define FESFM_KERNEL_FORCE_H

#include "kernel/born.h"
#include "kernel/cv.h"
#include "kernel/ewald.h"
#include "kernel/landscape.h"
#include "kernel/neighbor_force.h"
#include "kernel/term_angle.h"
#include "kernel/term_bond.h"
#include "kernel/term_field.h"
#include "kernel/term_pair.h"
#include "kernel/term_table.h"
#include "kernel/term_torsion.h"

/* The sum over a list. The shape of the next term is worked out ahead, since one term is too long a
 * chain for a processor to overlap with another. The loop is there twice, so that an open box pays
 * nothing for images. */
#define AS_SUM(name, shape, atom_stride, coefficient_stride) \
  KERNEL real k_loop_##name(term_list list, const table_set *tables, k_cell cell, int wraps, \
                            const real *x, real *gradient) { \
    real energy = r_splat(0), load[2]; \
    (void)tables; \
    vec3 first = v_zero(); /* the push on a first atom that several terms share */ \
    cell.wraps = wraps; \
    k_##shape next = k_##shape##_at(&cell, x, list.atoms); \
    for (const int *end = list.atoms + list.count * (atom_stride); list.atoms < end; \
         list.atoms += (atom_stride), list.coefficients += (coefficient_stride)) { \
      const k_##shape now = next; \
      next = k_##shape##_at(&cell, x, list.atoms + (atom_stride)); \
      energy += k_##name(TABLES list.coefficients, &now, load); \
      first = k_##shape##_push(&now, load, list.atoms, gradient, first); \
    } \
    return energy; \
  } \
  OUTLINED real k_sum_##name(const term_list *list, const table_set *tables, const k_cell *cell, \
                             const real *__restrict__ x, real *__restrict__ gradient) { \
    return cell->wraps ? k_loop_##name(*list, tables, *cell, 1, x, gradient) \
                       : k_loop_##name(*list, tables, *cell, 0, x, gradient); \
  }
#define TABLES
STIFF_FORMULAS(AS_SUM)
SOFT_FORMULAS(AS_SUM)
#undef TABLES
#define TABLES tables,
STIFF_TABLES(AS_SUM)
SOFT_TABLES(AS_SUM)
#undef TABLES
#undef AS_SUM

#define AS_CALL(name, shape, atom_stride, coefficient_stride) \
  if (force->lists[FORM_##name].count) \
    energy += k_sum_##name(&force->lists[FORM_##name], &force->tables, cell, x, gradient);

/* Returns the energy and fills its gradient. */
KERNEL real k_stiff_force(const force_layout *force, const k_cell *cell, int atom_count,
                          const real *x, real *gradient) {
  real energy = r_splat(0);
  v_clear(gradient, atom_count);
  STIFF_FORMS(AS_CALL)
  return energy;
}

KERNEL int k_force_workspace(const force_layout *force) {
  return k_born_workspace(force->born.count) + force->restraint_room +
         k_ewald_workspace(&force->ewald) + k_neighbors_workspace(&force->neighbors);
}

/* The terms whose energy grows with the system. Adds their gradient. */
KERNEL real k_bulk_force(const force_layout *force, const real *x, int with_energy, real *gradient,
                         real *work) {
  k_total energy = {r_splat(-force->energy_zero), r_splat(0)};
  if (force->ewald.rows) k_ewald(&force->ewald, x, &energy, gradient, work);
  work += AT(k_ewald_workspace(&force->ewald));
  if (force->neighbors.count)
    k_neighbor_force(&force->neighbors, &force->tables, x, with_energy, &energy, gradient, work);
  return energy.high + energy.low;
}

/* Adds the gradient. Returns the energy, if that is asked for. */
KERNEL real k_soft_force(const force_layout *force, const k_cell *cell, const real *x,
                         int with_energy, real *gradient, real *work) {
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
  for (int k = 0; k < force->spring_count; k++)
    energy += k_group_spring(&force->springs[k], x, gradient);
  if (!force->neighbors.count && !force->ewald.rows) return energy - force->energy_zero;
  return energy + k_bulk_force(force, x, with_energy, gradient, work + AT(force->restraint_room));
}

#undef AS_CALL

#endif
