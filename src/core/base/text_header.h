/* Finds the columns of a text table by their names. */
#ifndef FESFM_BASE_TEXT_HEADER_H
#define FESFM_BASE_TEXT_HEADER_H

#include "base/text_table.h"

#define SEPARATORS " \t,;|"

typedef struct text_header {
  int line, words; /* where it stands; its columns, or 0 if there is no header */
  int keys, columns[TEXT_MOST_COLUMNS]; /* the column of each key */
  int numbering; /* the column that numbers the rows, or -1 */
  int is_shuffled; /* it has just those columns, in another order */
  int is_ambiguous; /* two names suit one key equally well */
} text_header;

/* If a title or a comment names all keys, fills `out` and returns 1. It may still be mere prose:
 * that shows when the rows have another length. */
int text_header_read(const char *text, const char *const *keys, int line, text_header *out);
/* The key of a column, or -1. */
int text_header_place(const text_header *header, int column);

#endif
