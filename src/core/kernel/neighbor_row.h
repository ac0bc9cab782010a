/* The neighbors of one atom, as a potential takes them from its list. */
#ifndef FESFM_KERNEL_NEIGHBOR_ROW_H
#define FESFM_KERNEL_NEIGHBOR_ROW_H

#include "kernel/neighbor_build.h"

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
      const vec3 d = k_wrap_as(&cell, is_tilted, v_sub(v_load(x, entry[AT(ENTRY_SITE)]), centre));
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

#endif
