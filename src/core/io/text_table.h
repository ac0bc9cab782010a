/* Reads rows of numbers as people save them: in UTF-8, UTF-16 or any ASCII-based code page, with
 * any line ending, separated by blanks, commas or semicolons, with comments after # or !, and under
 * title lines. Between semicolons or tabs a comma may be a decimal point. */
#ifndef FESFM_IO_TEXT_TABLE_H
#define FESFM_IO_TEXT_TABLE_H

#include "base/arena.h"
#include "fesfm.h"

typedef struct text_table {
  int rows, count;
  double *numbers; /* rows x columns */
  int *lines; /* where each row stands, from 1 */
} text_table;

/* With 0 `columns`, rows may have any length. `meaning` names the columns in messages. The arrays
 * are made in `memory`. */
fesfm_status text_table_read(const char *path, int columns, const char *meaning, arena *memory,
                             text_table *out);

#endif
