#include "base/text_table.h"

#include <string.h>

#include "base/error.h"
#include "base/input.h"
#include "base/text_header.h"
#include "base/words.h"

/* Whether the commas of a row are decimal points: it has all its columns without them. */
static int has_decimal_commas(const char *line, int columns) {
  const int any_length = columns == 0;
  if (!strpbrk(line, ";\t")) return 0;
  for (line += strspn(line, " ;\t"); *line; line += strspn(line, " ;\t"), columns--) {
    const size_t length = strcspn(line, " ;\t");
    if (line[0] == ',' || line[length - 1] == ',') return 0;
    line += length;
  }
  return columns == 0 || any_length;
}

/* Counts the words and the numbers among them, stores them, and points at the first other word.
 * With a header, only its columns count, in the order of the form; the number of the row follows
 * them. */
static int split(char *line, int columns, const text_header *header, double *row, int *numbers,
                 const char **other) {
  line[strcspn(line, "#!")] = '\0';
  if (has_decimal_commas(line, header ? header->words : columns))
    for (char *comma = strchr(line, ','); comma; comma = strchr(comma, ',')) *comma = '.';
  int words = 0;
  char *rest = NULL;
  for (const char *word = strtok_r(line, SEPARATORS, &rest); word;
       word = strtok_r(NULL, SEPARATORS, &rest), words++) {
    const int place = header ? text_header_place(header, words) : words;
    if (place < 0 && words == header->numbering) word_to_number(word, &row[header->keys]);
    if (place < 0) continue;
    row[place] = 0;
    if (word_to_number(word, &row[place])) ++*numbers;
    else if (!*other) *other = word;
  }
  return words;
}

/* Whether a line is a row of numbers under this header. `row` is scratch. */
static int fits(const text_header *header, const char *line, double *row, arena *memory) {
  char *copy = COPY(memory, char, line, strlen(line) + 1);
  const char *other = NULL;
  int numbers = 0;
  return copy && split(copy, 0, header, row, &numbers, &other) == header->words && !other;
}

fesfm_status text_table_read(const char *path, const text_form *form, arena *memory,
                             text_table *out) {
  const int columns = form->columns;
  const char *meaning = form->meaning;
  unsigned char *bytes = NULL;
  size_t size = 0;
  TRY(input_read(path, "table", (size_t)16 << 20, memory, &bytes, &size));
  const int lines = input_to_ascii(bytes, size);
  *out = (text_table){0, 0, NEW(memory, double, size / 2 + 2 + TEXT_MOST_COLUMNS),
                      NEW(memory, int, lines)};
  if (memory->failed) return OUT_OF_MEMORY();
  char *rest = (char *)bytes;
  double last = 0;
  text_header named = {0};
  const text_header *header = NULL;
  for (int number = 1; rest; number++) {
    char *line = strsep(&rest, "\n");
    if (out->rows == 0 && text_header_read(line, form->keys, number, &named)) continue;
    if (out->rows == 0 && named.words && fits(&named, line, out->numbers, memory)) header = &named;
    int numbers = 0;
    const char *other = NULL;
    const int words = split(line, columns, header, out->numbers + out->count, &numbers, &other),
              wanted = header ? header->words : columns;
    const int is_title =
        out->rows == 0 && other && (2 * numbers <= words || (columns > 0 && words > columns + 1));
    if (words == 0 || is_title) continue;
    if (!header && named.is_shuffled)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: the header names %d columns, and line %d has not a number in each. "
                  "A row holds %s",
                  path, named.line, named.words, number, meaning);
    if (header && header->is_ambiguous)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: the header has two names for one column. A row holds %s; rename or "
                  "remove the other",
                  path, named.line, meaning);
    if (other)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: '%.40s' is not a number. A row holds %s; start a comment with #",
                  path, number, other, meaning);
    if (wanted > 0 && words != wanted)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: there are %d numbers in place of %d. A row holds %s, with a point "
                  "for decimals",
                  path, number, words, wanted, meaning);
    if (header && columns == 0 && header->numbering >= 0) { /* such rows go by their order */
      const double own = out->numbers[out->count + header->keys];
      if (own < last)
        return FAIL(FESFM_BAD_INPUT, "%s, line %d: the rows are out of order. Sort them by atom",
                    path, number);
      last = own;
    }
    out->lines[out->rows++] = number;
    out->count += numbers;
  }
  return out->rows
             ? FESFM_OK
             : FAIL(FESFM_BAD_INPUT, "%s has no rows of numbers. A row holds %s", path, meaning);
}
