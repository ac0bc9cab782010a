/* Verlet lists that the walkers of a SIMD batch share. A list has every pair that is near in any of
 * them, so in a solid it is hardly longer than that of one walker. This file lays out their memory.
 *
 * The neighbors of an atom always come in the same order, and one beyond the cutoff adds exactly 0.
 * So no result depends on the age of a list, or on the other walkers of a batch. */
#ifndef FESFM_KERNEL_NEIGHBORS_H
#define FESFM_KERNEL_NEIGHBORS_H

#include "kernel/cell.h"
#include "kernel/layout/neighbors.h"
#include "kernel/table.h"
#include "tuning/parameters.h"

/* The reals of a neighbor in the row at hand. Each potential has the rest of them for itself. */
enum { ROW_D = 0, ROW_R2 = 3, ROW_OWN, PAIR_ROW_WIDTH = 6, TRIPLET_ROW_WIDTH = 16 };
enum { ENTRY_SITE, ENTRY_TABLE, ENTRY_WIDTH };
/* The whole numbers of a list. After them comes the start of each stored row. */
enum {
  LIST_AGE, /* in evaluations */
  LIST_STORED, /* the rows for which there is room */
  LIST_TESTS, /* the distances that its building took */
  LIST_ROW_TESTS, /* those of the last row */
  LIST_MISSES, /* 0 if it has every pair, so that it holds wherever the atoms go */
  LIST_ROWS
};

KERNEL int k_has_triplets(const neighbor_term *term) {
  return term->form >= FESFM_STILLINGER_WEBER;
}
KERNEL int k_row_width(const neighbor_term *term) {
  return k_has_triplets(term) ? (int)TRIPLET_ROW_WIDTH : (int)PAIR_ROW_WIDTH;
}

/* All that a potential works on. */
typedef struct k_list {
  const neighbor_layout *layout;
  const neighbor_term *term;
  const table_set *tables;
  k_cell cell;
  const real *x; /* of the sites */
  real *gradient, *by_site, *row; /* a vector a site; a number a site; the row at hand */
  int *kept, *spare_entries, *levels;
  real *anchor, *mean, *skin; /* it holds while the atoms stay near the first */
  real *spheres; /* the centre and the radius of each block */
  int *counts, *entries;
  real *notes; /* see embedded_atoms.h */
  int *noted_counts, *noted_sites;
} k_list;

KERNEL int k_reals_for(int integers) { return (integers + LANES - 1) / LANES; }

/* What all potentials use in turn. It starts with the sites' coordinates and gradient. */
KERNEL int k_sites_workspace(const neighbor_layout *layout) {
  int width = 0;
  for (int k = 0; k < layout->count; k++)
    if (k_row_width(&layout->terms[k]) > width) width = k_row_width(&layout->terms[k]);
  return (7 + width) * layout->sites + k_reals_for((ENTRY_WIDTH + 2) * layout->sites);
}

/* In pairs. In a liquid, each walker of a batch brings its own. */
KERNEL int k_capacity(const neighbor_layout *layout, const neighbor_term *term) {
  const double wanted = LIST_ROOM(LANES) * term->near_pairs,
               all = (double)layout->atoms * layout->sites;
  return (int)fmin(fmin(wanted, all), MOST_LISTED_PAIRS);
}

KERNEL int k_list_reals(int atoms) { return 6 * atoms + 1 + 4 * (atoms / SCAN_BLOCK + 1); }

/* An EAM's note on a pair: the slope of each function, over r. Only an alloy has the last. */
enum { NOTED_PHI, NOTED_OWN, NOTED_OTHER };
KERNEL int k_note_width(int is_alloy) { return NOTED_OTHER + is_alloy; }

/* A row is noted if it starts before this pair. */
KERNEL int k_noted_pairs(const neighbor_term *term) {
  return (int)fmin((double)term->near_pairs, MOST_NOTED_PAIRS);
}
KERNEL int k_note_room(const neighbor_layout *layout, const neighbor_term *term) {
  return term->form == FESFM_EMBEDDED_ATOMS ? k_noted_pairs(term) + layout->sites : 0;
}
KERNEL int k_note_reals(const neighbor_layout *layout, const neighbor_term *term) {
  return k_note_width(term->is_alloy) * k_note_room(layout, term);
}

KERNEL int k_list_workspace(const neighbor_layout *layout, const neighbor_term *term) {
  return k_list_reals(layout->atoms) + k_note_reals(layout, term) +
         k_reals_for(LIST_ROWS + 2 * layout->atoms + 1 + k_note_room(layout, term) +
                     ENTRY_WIDTH * k_capacity(layout, term));
}

KERNEL int k_neighbors_workspace(const neighbor_layout *layout) {
  int size = k_sites_workspace(layout);
  for (int k = 0; k < layout->count; k++) size += k_list_workspace(layout, &layout->terms[k]);
  return size;
}

/* A list of no potential yet, with the sites in place. */
KERNEL k_list k_sites_at(const neighbor_layout *layout, const table_set *tables, const real *x,
                         real *gradient, real *work) {
  const int atoms = layout->atoms, sites = layout->sites;
  k_list list = {layout, NULL,     tables, k_cell_of(&layout->box),
                 x,      gradient, NULL,   NULL,
                 NULL,   NULL,     NULL,   NULL,
                 NULL,   NULL,     NULL,   NULL,
                 NULL,   NULL,     NULL,   NULL};
  list.by_site = work + AT(6 * sites);
  list.kept = (int *)(work + AT(7 * sites));
  list.spare_entries = list.kept + AT(sites);
  list.levels = list.spare_entries + AT(ENTRY_WIDTH * sites);
  list.row = work + AT(7 * sites + k_reals_for((ENTRY_WIDTH + 2) * sites));
  if (sites == atoms) return list;
  for (int copy = 0; copy * atoms < sites; copy++)
    for (int i = 0; i < atoms; i++)
      v_store(work, copy * atoms + i, v_add(v_load(x, i), v_splat(layout->shifts + 3 * copy)));
  list.x = work;
  list.gradient = work + AT(3 * sites);
  v_clear(list.gradient, sites);
  return list;
}

/* Adds to the `width` numbers of each atom those of its sites, from the copy `first` on. */
KERNEL void k_fold(const neighbor_layout *layout, int first, int width, const real *of_sites,
                   real *of_atoms) {
  const int n = width * layout->atoms;
  for (int start = first * n; start < width * layout->sites; start += n)
    for (int i = 0; i < n; i++) of_atoms[AT(i)] += of_sites[AT(start + i)];
}

KERNEL void k_use_term(k_list *list, const neighbor_term *term, real *work) {
  const int atoms = list->layout->atoms;
  list->term = term;
  list->anchor = work;
  list->mean = work + AT(3 * atoms);
  list->skin = work + AT(6 * atoms);
  list->spheres = work + AT(6 * atoms + 1);
  list->notes = work + AT(k_list_reals(atoms));
  list->counts = (int *)(list->notes + AT(k_note_reals(list->layout, term)));
  list->noted_counts = list->counts + AT(LIST_ROWS + atoms + 1);
  list->noted_sites = list->noted_counts + AT(atoms);
  list->entries = list->noted_sites + AT(k_note_room(list->layout, term));
}

KERNEL int k_role(const k_list *list, int site) {
  return list->term->roles[list->layout->class_of[site]];
}

#endif
