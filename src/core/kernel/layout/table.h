/* Functions as cubics on equal pieces, which kernel/table.h reads. */
#ifndef FESFM_KERNEL_LAYOUT_TABLE_H
#define FESFM_KERNEL_LAYOUT_TABLE_H

enum { CUBIC = 4 /* coefficients */ };

/* Each function has two columns, as LAMMPS's own tables do: its value, and its slope. A piece has a
 * cubic for each column. The first and the last piece hold for all that lies beyond the range.
 *
 * The first function of a distance r is stored as r E and r^2 dE/dr, which are smooth under a
 * Coulomb force too. */
typedef struct table_header {
  float first, columns; /* the number of its first cubic among those of all tables; of each piece */
  float start, scale, last; /* x lies in the piece start + scale x, up to the last */
  float reach2; /* the square of the cutoff */
} table_header;

typedef struct table_set {
  int count, size;
  const table_header *list;
  const float *numbers;
} table_set;

#endif
