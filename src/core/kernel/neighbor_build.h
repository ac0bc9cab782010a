/* Building a neighbor list, and keeping it up to date. */
#ifndef FESFM_KERNEL_NEIGHBOR_BUILD_H
#define FESFM_KERNEL_NEIGHBOR_BUILD_H

#include "kernel/neighbors.h"

/* The square of a distance, by the nearest image. */
KERNEL real k_gap2(const k_cell *cell, vec3 apart) {
  const vec3 d = cell->tilted ? k_nearest(cell, apart) : k_wrap_upright(cell, apart);
  return v_dot(d, d);
}

/* Puts a sphere round the anchors of each block. */
KERNEL void k_bound_blocks(const k_list *list) {
  const int atoms = list->layout->atoms, *order = list->layout->order;
  for (int first = 0; first < atoms; first += SCAN_BLOCK) {
    const int end = first + SCAN_BLOCK < atoms ? first + SCAN_BLOCK : atoms;
    const vec3 start = v_load(list->anchor, order[first]);
    real *sphere = list->spheres + AT(4 * (first / SCAN_BLOCK)), most = r_splat(0);
    vec3 centre = start;
    for (int k = first; k < end; k++)
      centre = v_step(centre, r_splat(1 / S(end - first)),
                      k_wrap(&list->cell, v_sub(v_load(list->anchor, order[k]), start)));
    for (int k = first; k < end; k++)
      most = r_max(k_gap2(&list->cell, v_sub(v_load(list->anchor, order[k]), centre)), most);
    v_store(sphere, 0, centre);
    sphere[AT(3)] = r_sqrt(most);
  }
}

/* Appends those sites of a copy that are near atom i, from the rank `first` to before `end`. */
KERNEL int k_scan(const k_list *list, int i, int copy, int first, int end, int count) {
  const neighbor_layout *layout = list->layout;
  const scalar reach = list->term->cutoff + LANE(*list->skin, 0);
  const vec3 centre = v_sub(v_load(list->anchor, i), v_splat(layout->shifts + 3 * copy));
  const int whole = count + (end > first ? end - first : 0); /* if all of them are near */
  int tests = 0;
  for (int next = 0; first < end; first = next, tests++) {
    const real *sphere = list->spheres + AT(4 * (first / SCAN_BLOCK)), far = reach + sphere[AT(3)];
    next = (first / SCAN_BLOCK + 1) * SCAN_BLOCK;
    if (!r_any(k_gap2(&list->cell, v_sub(v_load(sphere, 0), centre)) < far * far)) continue;
    for (int k = first; k < next && k < end; k++, tests++) {
      const int j = layout->order[k];
      list->spare_entries[AT(ENTRY_WIDTH * count)] = copy * layout->atoms + j;
      count +=
          r_any(k_gap2(&list->cell, v_sub(v_load(list->anchor, j), centre)) < reach * reach) != 0;
    }
  }
  list->counts[AT(LIST_ROW_TESTS)] += tests;
  list->counts[AT(LIST_MISSES)] |= count < whole;
  return count;
}

/* The sites near atom i. A potential of pairs has each pair once, in the row of an atom that moves.
 * One of triplets has whole rows, for any atom that is near one that moves. */
KERNEL int k_near_sites(const k_list *list, int i) {
  const neighbor_layout *layout = list->layout;
  const int atoms = layout->atoms, is_whole = k_has_triplets(list->term), rank = layout->rank[i];
  int count = list->counts[AT(LIST_ROW_TESTS)] = 0;
  for (int copy = 0; copy * atoms < layout->sites && is_whole && !layout->moves[i]; copy++)
    count = k_scan(list, i, copy, layout->frozen, atoms, count);
  if (!layout->moves[i] && count == 0) return 0;
  count = 0;
  for (int copy = 0; copy * atoms < layout->sites; copy++) {
    const int has_own = is_whole ? copy > 0 : copy < layout->opposite[copy];
    count = k_scan(list, i, copy, 0, is_whole ? rank : layout->frozen, count);
    count = k_scan(list, i, copy, has_own ? rank : rank + 1, atoms, count);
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
  k_bound_blocks(list);
}

/* Rows beyond the capacity are found anew each time. */
OUTLINED void k_build_list(const k_list *list, int is_first) {
  const neighbor_layout *layout = list->layout;
  int *starts = list->counts + AT(LIST_ROWS), stored = 0, tests = 0;
  k_anchor(list, is_first);
  list->counts[AT(LIST_MISSES)] = 0;
  for (; stored < layout->atoms; stored++) {
    const int count = k_find_row(list, stored), start = starts[AT(stored)];
    if (start + count > k_capacity(layout, list->term)) break;
    for (int k = 0; k < ENTRY_WIDTH * count; k++)
      list->entries[AT(ENTRY_WIDTH * start + k)] = list->spare_entries[AT(k)];
    starts[AT(stored + 1)] = start + count;
    tests += list->counts[AT(LIST_ROW_TESTS)];
  }
  list->counts[AT(LIST_MISSES)] |= stored < layout->atoms;
  list->counts[AT(LIST_AGE)] = 1;
  list->counts[AT(LIST_STORED)] = stored;
  list->counts[AT(LIST_TESTS)] = tests;
}

/* Makes the list hold. The skin grows if the scans cost more than the pairs within it, else
 * shrinks.
 */
KERNEL void k_update_list(const k_list *list) {
  const scalar cutoff = list->term->cutoff, skin = LANE(*list->skin, 0);
  const int age = list->counts[AT(LIST_AGE)]++;
  const scalar scans = S(list->counts[AT(LIST_TESTS)]);
  const scalar pairs = S(age) * S(1 + list->counts[AT(LIST_ROWS + list->counts[AT(LIST_STORED)])]);
  if (age > 0 && (!list->counts[AT(LIST_MISSES)] || k_list_holds(list)) &&
      pairs < S(LIST_RENEWAL) * (1 + scans))
    return;
  const scalar wanted = age == 0 ? S(FIRST_SKIN) * cutoff
                        : scans > S(SKIN_BALANCE) * pairs * skin / (cutoff + skin)
                            ? skin * S(SKIN_GROWTH)
                            : skin / S(SKIN_GROWTH);
  *list->skin = r_max(r_min(r_splat(wanted), r_splat(S(MOST_SKIN) * cutoff)),
                      r_splat(S(LEAST_SKIN) * cutoff));
  k_build_list(list, age == 0);
}

#endif
