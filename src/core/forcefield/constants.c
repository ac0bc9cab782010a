/* What the kernels, in double precision, find once at the start: all that frozen atoms do among
 * themselves, the room that the lists need, and the zero of the energy. */
#include "backend/real_double.h"

#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "kernel/force.h"

typedef struct start {
  const force_layout *force;
  const double *x;
  double *gradient;
} start;

/* A list that stores nothing. */
static fesfm_status open_list(const start *at, const neighbor_layout *layout,
                              const neighbor_term *term, double skin, arena *memory, k_list *list) {
  double *work = NEW(memory, double, k_sites_workspace(layout) + k_list_workspace(layout, term));
  if (!work) return OUT_OF_MEMORY();
  *list = k_sites_at(layout, &at->force->tables, at->x, at->gradient, work);
  k_use_term(list, term, work + k_sites_workspace(layout));
  *list->skin = skin;
  k_anchor(list, 1);
  return FESFM_OK;
}

/* With the others absent, and the frozen ones taken to move. */
static fesfm_status sum_frozen(const start *at, const neighbor_term *term, float *frozen) {
  SCRATCH(scratch);
  neighbor_layout alone = at->force->neighbors;
  neighbor_term own = *term;
  const int *moves = alone.moves, classes = alone.classes++;
  int *class_of = NEW(&scratch, int, alone.sites), *all = NEW(&scratch, int, alone.sites),
      *tables = NEW(&scratch, int, term->levels *alone.classes *alone.classes);
  own.frozen = NEW(&scratch, float, alone.atoms);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int site = 0; site < alone.sites; site++) {
    class_of[site] = moves[site] ? classes : alone.class_of[site];
    all[site] = !moves[site];
  }
  for (int k = 0; k < term->levels * alone.classes * alone.classes; k++) {
    const int j = k % alone.classes, i = k / alone.classes % alone.classes,
              level = k / alone.classes / alone.classes;
    tables[k] = i < classes && j < classes ? term->tables[(level * classes + i) * classes + j] : -1;
  }
  alone.class_of = class_of;
  alone.moves = all;
  alone.frozen = 0;
  own.tables = tables;
  k_list list;
  TRY(open_list(at, &alone, &own, 0, &scratch, &list));
  if (!k_has_triplets(term)) k_densities(&list, term->is_alloy, 0, NULL);
  for (int i = 0; i < alone.atoms; i++)
    if (!moves[i]) frozen[i] = (float)(k_has_triplets(term) ? k_centre(&list, i) : list.by_site[i]);
  return FESFM_OK;
}

static fesfm_status count_pairs(const start *at, neighbor_term *term) {
  SCRATCH(scratch);
  const neighbor_layout *layout = &at->force->neighbors;
  k_list list;
  int count = LEAST_LIST_ROOM * layout->atoms;
  TRY(open_list(at, layout, term, MOST_SKIN * term->cutoff, &scratch, &list));
  for (int i = 0; i < layout->atoms; i++) count += k_find_row(&list, i);
  term->near_pairs = count;
  return FESFM_OK;
}

static fesfm_status sum_frozen_charges(const start *at, ewald_layout *e, arena *memory) {
  SCRATCH(scratch);
  ewald_layout alone = *e;
  float *sums = NEW(memory, float, WAVE_SUMS * e->waves);
  double *work = NEW(&scratch, double, k_ewald_workspace(e));
  if (!sums || !work) return OUT_OF_MEMORY();
  alone.count = e->frozen_count;
  alone.atoms += e->count;
  alone.charges += e->count;
  e->frozen = alone.frozen = sums;
  k_structure_factors(&alone, at->x, work);
  for (int i = 0; i < WAVE_SUMS * e->waves; i++) sums[i] = (float)work[i];
  return FESFM_OK;
}

fesfm_status constants_find(const fesfm_system *system, const force_layout *frozen, arena *memory,
                            force_layout *force) {
  SCRATCH(scratch);
  const start at = {force, system->x, NEW(&scratch, double, 3 * system->atoms)};
  neighbor_term *terms =
      COPY(memory, neighbor_term, force->neighbors.terms, force->neighbors.count);
  if (!at.gradient || !terms) return OUT_OF_MEMORY();
  force->neighbors.terms = terms;
  if (force->ewald.rows) TRY(sum_frozen_charges(&at, &force->ewald, memory));
  for (neighbor_term *term = terms; term < terms + force->neighbors.count; term++) {
    float *own = NEW(memory, float, system->atoms);
    if (!(term->frozen = own)) return OUT_OF_MEMORY();
    if (term->form != FESFM_PAIRS) TRY(sum_frozen(&at, term, own));
    TRY(count_pairs(&at, term));
  }
  double *work = NEW(&scratch, double, k_force_workspace(force));
  if (!work) return OUT_OF_MEMORY();
  const k_cell cell = k_cell_of(&system->box);
  const double constant = k_stiff_force(frozen, &cell, system->atoms, at.x, at.gradient) +
                          k_soft_force(frozen, &cell, at.x, 1, at.gradient, work);
  force->energy_zero = (float)(k_bulk_force(force, at.x, 1, at.gradient, work) - constant);
  return FESFM_OK;
}
