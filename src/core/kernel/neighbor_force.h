/* All potentials with neighbor lists. */
#ifndef FESFM_KERNEL_NEIGHBOR_FORCE_H
#define FESFM_KERNEL_NEIGHBOR_FORCE_H

#include "kernel/embedded_atoms.h"
#include "kernel/stillinger_weber.h"
#include "kernel/tersoff.h"

/* The energy of a centre under a potential of triplets. Adds its gradient. A frozen one has only
 * what it gains from atoms that move. */
KERNEL real k_centre(const k_list *list, int i) {
  if (k_role(list, i) < 0) return r_splat(0);
  const int is_tersoff = list->term->form == FESFM_TERSOFF;
  const k_row row = is_tersoff ? k_take_row(list, i, TRIPLET_ROW_WIDTH)
                               : k_take_places(list, i, TRIPLET_ROW_WIDTH);
  const real energy = is_tersoff ? k_tersoff(list, i, &row) : k_stillinger_weber(list, i, &row);
  vec3 sum = v_zero();
  real nearness = r_splat(0);
  for (int k = 0; k < row.count; k++) {
    const k_neighbor j = k_neighbor_in(list, &row, k);
    const real inverse = j.own[AT(ROW_INVERSE)];
    const vec3 push =
        v_step(v_load(j.own + AT(ROW_PUSH), 0), j.own[AT(ROW_ALONG)], v_load(j.own + AT(ROW_D), 0));
    v_push(list->gradient, j.site, r_splat(1), push);
    sum = v_add(sum, push);
    if (!list->layout->moves[i] && list->layout->moves[j.site])
      nearness = r_max(nearness, inverse * inverse * j.table->reach2);
  }
  v_push(list->gradient, i, r_splat(-1), sum);
  return list->layout->moves[i] ? energy : r_only(nearness > S(1), energy - list->term->frozen[i]);
}

OUTLINED void k_triplets(const k_list *given, k_total *energy) {
  const k_list list = *given;
  for (int i = 0; i < list.layout->atoms; i++) k_add(energy, k_centre(&list, i));
}

/* Adds the gradient, and on request the energy. `work` keeps the lists between calls. */
OUTLINED void k_neighbor_force(const neighbor_layout *layout, const table_set *tables,
                               const real *x, int with_energy, k_total *energy, real *gradient,
                               real *work) {
  k_list list = k_sites_at(layout, tables, x, gradient, work);
  work += AT(k_sites_workspace(layout));
  for (const neighbor_term *term = layout->terms; term < layout->terms + layout->count; term++) {
    k_use_term(&list, term, work);
    work += AT(k_list_workspace(layout, term));
    k_update_list(&list);
    if (k_has_triplets(term)) k_triplets(&list, energy);
    else if (term->form == FESFM_EMBEDDED_ATOMS) k_embedded_atoms(&list, with_energy, energy);
    else k_pairs(&list, with_energy, energy);
  }
  if (layout->sites > layout->atoms) k_fold(layout, 0, 3, list.gradient, gradient);
}

#endif
