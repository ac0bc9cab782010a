/* Reads rows of numbers as people save them: in UTF-8, UTF-16 or any ASCII-based code page, with
 * any line ending, separated by blanks, commas or semicolons, with comments after # or !, and under
 * title lines. Between semicolons or tabs a comma may be a decimal point. */
#ifndef FESFM_BASE_TEXT_TABLE_H
#define FESFM_BASE_TEXT_TABLE_H

#include "base/arena.h"
#include "fesfm.h"

typedef struct text_table {
  int rows, count;
  double *numbers; /* rows x columns */
  int *lines; /* where each row stands, from 1 */
} text_table;

enum { TEXT_MOST_COLUMNS = 6 };

typedef struct text_form {
  int columns; /* with 0, rows may have any length */
  const char *meaning; /* of a row, for messages */
  const char
      *keys[TEXT_MOST_COLUMNS + 1]; /* a letter, or a part of the name, for each column; or none */
} text_form;

/* Under a header that names them, the columns may have any order, and there may be more. The arrays
 * are made in `memory`. */
fesfm_status text_table_read(const char *path, const text_form *form, arena *memory,
                             text_table *out);

#endif
