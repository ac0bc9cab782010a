/* Verlet lists that the walkers of a SIMD batch share. A list has every pair that is near in any of
 * them, so in a solid it is hardly longer than that of one walker.
 *
 * The neighbors of an atom come in the order of their sites, and one beyond the cutoff adds exactly
 * 0. So no result depends on the age of a list, or on the other walkers of a batch. */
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
enum { LIST_AGE, LIST_STORED, LIST_SCANNED, LIST_ROWS };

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
  int *counts, *entries;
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

KERNEL int k_list_workspace(const neighbor_layout *layout, const neighbor_term *term) {
  return 6 * layout->atoms + 1 +
         k_reals_for(LIST_ROWS + layout->atoms + 1 + ENTRY_WIDTH * k_capacity(layout, term));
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
  list->counts = (int *)(work + AT(6 * atoms + 1));
  list->entries = list->counts + AT(LIST_ROWS + atoms + 1);
}

/* Appends those sites of a copy, from `first` to before `end`, that are near atom i, and whose
 * `moves` is not `skipped`. */
KERNEL int k_scan(const k_list *list, int i, int copy, int first, int end, int skipped, int count) {
  const neighbor_layout *layout = list->layout;
  const k_cell *cell = &list->cell;
  const scalar reach = list->term->cutoff + LANE(*list->skin, 0);
  const vec3 centre = v_sub(v_load(list->anchor, i), v_splat(layout->shifts + 3 * copy));
  for (int j = first; j < end; j++) {
    if (layout->moves[j] == skipped) continue;
    const vec3 apart = v_sub(v_load(list->anchor, j), centre);
    const vec3 d = cell->tilted ? k_nearest(cell, apart) : k_wrap_upright(cell, apart);
    list->spare_entries[AT(ENTRY_WIDTH * count)] = copy * layout->atoms + j;
    count += r_any(v_dot(d, d) < reach * reach) != 0;
  }
  return count;
}

/* The sites near atom i. A potential of pairs has each pair once, in the row of an atom that moves.
 * One of triplets has whole rows, for any atom that is near one that moves. */
KERNEL int k_near_sites(const k_list *list, int i) {
  const neighbor_layout *layout = list->layout;
  const int atoms = layout->atoms, is_whole = k_has_triplets(list->term), any = -1;
  int count = 0;
  for (int copy = 0; copy * atoms < layout->sites && is_whole && !layout->moves[i]; copy++)
    count = k_scan(list, i, copy, 0, atoms, 0, count);
  if (!layout->moves[i] && count == 0) return 0;
  count = 0;
  for (int copy = 0; copy * atoms < layout->sites; copy++) {
    const int has_own = is_whole ? copy > 0 : copy < layout->opposite[copy];
    count = k_scan(list, i, copy, 0, i, is_whole ? any : 1, count);
    count = k_scan(list, i, copy, has_own ? i : i + 1, atoms, any, count);
  }
  return count;
}

/* Fills spare_entries with the row of atom i. Returns its length. */
OUTLINED int k_find_row(const k_list *list, int i) {
  const neighbor_layout *layout = list->layout;
  const neighbor_term *term = list->term;
  const int near = k_near_sites(list, i), classes = layout->classes;
  const int *first = layout->specials + 2 * layout->special_start[i],
            *end = term->levels > 1 ? layout->specials + 2 * layout->special_start[i + 1] : first;
  int count = 0;
  for (const int *special = first; special < end; special += 2)
    list->levels[AT(special[0])] = special[1];
  for (int k = 0; k < near; k++) {
    const int site = list->spare_entries[AT(ENTRY_WIDTH * k)];
    const int index =
        term->tables[(list->levels[AT(site)] * classes + layout->class_of[i]) * classes +
                     layout->class_of[site]];
    list->spare_entries[AT(ENTRY_WIDTH * count + ENTRY_SITE)] = site;
    list->spare_entries[AT(ENTRY_WIDTH * count + ENTRY_TABLE)] = index;
    count += index >= 0 && !(term->charges && term->charges[i] * term->charges[site] == 0);
  }
  for (const int *special = first; special < end; special += 2) list->levels[AT(special[0])] = 0;
  return count;
}

/* Whether no two atoms have moved by the skin between them. Also follows their mean positions. */
KERNEL int k_list_holds(const k_list *list) {
  real most = r_splat(0), next = r_splat(0);
  for (int i = 0; i < list->layout->atoms; i++) {
    if (!list->layout->moves[i]) continue;
    const vec3 x = v_load(list->x, i), d = v_sub(x, v_load(list->anchor, i));
    const real moved = v_dot(d, d);
    v_push(list->mean, i, r_splat(S(ANCHOR_RATE)), v_sub(x, v_load(list->mean, i)));
    next = r_max(r_min(most, moved), next);
    most = r_max(moved, most);
  }
  return !r_any(r_sqrt(most) + r_sqrt(next) > *list->skin);
}

/* Anchors each atom as near to its mean position as is safe, since it will come back there. One
 * that is NaN keeps its anchor. */
KERNEL void k_anchor(const k_list *list, int is_first) {
  const real slack = S(ANCHOR_SHARE) * *list->skin;
  for (int i = 0; i < list->layout->atoms; i++) {
    const vec3 x = v_load(list->x, i), d = v_sub(v_load(list->mean, i), x);
    const mask has_mean = v_dot(d, d) < (is_first ? S(0) : S(INFINITY));
    const real share = r_min(slack * r_rsqrt(v_dot(d, d) + TINY), r_splat(1));
    const vec3 anchor = v_select(has_mean, v_step(x, share, d), x);
    v_store(list->anchor, i, v_select(v_dot(x, x) < S(INFINITY), anchor, v_load(list->anchor, i)));
    v_store(list->mean, i, v_select(has_mean, v_load(list->mean, i), x));
  }
}

/* Rows beyond the capacity are found anew each time. */
OUTLINED void k_build_list(const k_list *list, int is_first) {
  const neighbor_layout *layout = list->layout;
  int *starts = list->counts + AT(LIST_ROWS), stored = 0, scanned = 0;
  k_anchor(list, is_first);
  for (; stored < layout->atoms; stored++) {
    const int count = k_find_row(list, stored), start = starts[AT(stored)];
    if (start + count > k_capacity(layout, list->term)) break;
    for (int k = 0; k < ENTRY_WIDTH * count; k++)
      list->entries[AT(ENTRY_WIDTH * start + k)] = list->spare_entries[AT(k)];
    starts[AT(stored + 1)] = start + count;
    scanned += layout->moves[stored];
  }
  list->counts[AT(LIST_AGE)] = 1;
  list->counts[AT(LIST_STORED)] = stored;
  list->counts[AT(LIST_SCANNED)] = scanned;
}

/* Makes the list hold. The skin grows if the scans cost more than the pairs within it, else
 * shrinks.
 */
KERNEL void k_update_list(const k_list *list) {
  const scalar cutoff = list->term->cutoff, skin = LANE(*list->skin, 0);
  const int age = list->counts[AT(LIST_AGE)]++;
  const scalar scans = S(list->counts[AT(LIST_SCANNED)]) * S(list->layout->sites);
  const scalar pairs = S(age) * S(1 + list->counts[AT(LIST_ROWS + list->counts[AT(LIST_STORED)])]);
  if (age > 0 && k_list_holds(list) && pairs < S(LIST_RENEWAL) * (1 + scans)) return;
  const scalar wanted = age == 0 ? S(FIRST_SKIN) * cutoff
                        : scans > S(SKIN_BALANCE) * pairs * skin / (cutoff + skin)
                            ? skin * S(SKIN_GROWTH)
                            : skin / S(SKIN_GROWTH);
  *list->skin = r_max(r_min(r_splat(wanted), r_splat(S(MOST_SKIN) * cutoff)),
                      r_splat(S(LEAST_SKIN) * cutoff));
  k_build_list(list, age == 0);
}

/* Those neighbors of an atom that are within the cutoff in some walker. */
typedef struct k_row {
  int count, width;
  const int *entries, *kept; /* all that are listed; the places of these among them */
  real *reals; /* for all that are listed */
} k_row;

/* No address depends on a distance, or each load would wait for the last store. */
KERNEL int k_prune(const k_list *list, k_cell cell, int is_tilted, int i, const k_row *row) {
  const table_header *tables = list->tables->list;
  const real *x = list->x;
  const vec3 centre = v_load(x, i);
  const int *entry = row->entries, bits = 32;
  real *own = row->reals;
  int *kept = list->kept, count = 0;
  for (int first = 0; first < row->count; first += bits) {
    const int size = row->count - first < bits ? row->count - first : bits;
    unsigned near = 0;
    for (int k = 0; k < size; k++, entry += AT(ENTRY_WIDTH), own += AT(row->width)) {
      const vec3 apart = v_sub(v_load(x, entry[AT(ENTRY_SITE)]), centre);
      const vec3 d = is_tilted ? k_wrap(&cell, apart) : k_wrap_upright(&cell, apart);
      const real r2 = TINY + d.x * d.x + d.y * d.y + d.z * d.z;
      v_store(own + AT(ROW_D), 0, d);
      own[AT(ROW_R2)] = r2;
      near = 2 * near + (r_any(r2 < tables[entry[AT(ENTRY_TABLE)]].reach2) != 0);
    }
    near <<= bits - size;
    for (int k = first; k < first + size; k++, near *= 2) {
      kept[AT(count)] = k;
      count += (int)(near >> (bits - 1));
    }
  }
  return count;
}

/* Each gets `width` reals, which start with the vector to it and the square of that. */
KERNEL k_row k_take_row(const k_list *list, int i, int width) {
  const int *start = list->counts + AT(LIST_ROWS + i),
            is_stored = i < list->counts[AT(LIST_STORED)];
  k_row row = {is_stored ? start[AT(1)] - start[0] : k_find_row(list, i), width,
               is_stored ? list->entries + AT(ENTRY_WIDTH * start[0]) : list->spare_entries,
               list->kept, list->row};
  row.count = list->cell.tilted ? k_prune(list, list->cell, 1, i, &row)
                                : k_prune(list, list->cell, 0, i, &row);
  return row;
}

typedef struct k_neighbor {
  int site;
  const table_header *table;
  real *own;
} k_neighbor;

KERNEL k_neighbor k_neighbor_in(const k_list *list, const k_row *row, int k) {
  const ptrdiff_t place = row->kept[AT(k)];
  const int *entry = row->entries + AT(ENTRY_WIDTH * place);
  const k_neighbor neighbor = {entry[AT(ENTRY_SITE)], &list->tables->list[entry[AT(ENTRY_TABLE)]],
                               row->reals + AT(row->width * place)};
  return neighbor;
}

KERNEL int k_role(const k_list *list, int site) {
  return list->term->roles[list->layout->class_of[site]];
}

#endif
