#include "base/text_table.h"

#include <string.h>

#include "base/error.h"
#include "base/input.h"
#include "base/text_header.h"
#include "base/words.h"

/* One character of UTF-8 or, if `high` is 0 or 1, of UTF-16 with its high byte there. A byte that
 * is not UTF-8 stands for itself. */
static unsigned decode(const unsigned char **at, int high) {
  const unsigned char *p = *at;
  const int length = high >= 0                                                                 ? 2
                     : (p[0] & 0xE0) == 0xC0 && (p[1] & 0xC0) == 0x80                          ? 2
                     : (p[0] & 0xF0) == 0xE0 && (p[1] & 0xC0) == 0x80 && (p[2] & 0xC0) == 0x80 ? 3
                                                                                               : 1;
  *at += length;
  if (high >= 0) return (unsigned)p[high] << 8 | p[1 - high];
  if (length == 3) return (p[0] & 0x0FU) << 12 | (p[1] & 0x3FU) << 6 | (p[2] & 0x3FU);
  return length == 2 ? (p[0] & 0x1FU) << 6 | (p[1] & 0x3FU) : p[0];
}

/* Rewrites the bytes as ASCII lines that end in \n. Returns how many lines there are. */
static int to_ascii(unsigned char *bytes, size_t size) {
  int high = -1, lines = 1;
  if (size >= 2 && ((bytes[0] == 0xFE && bytes[1] == 0xFF) || bytes[0] == 0)) high = 0;
  else if (size >= 2 && ((bytes[0] == 0xFF && bytes[1] == 0xFE) || bytes[1] == 0)) high = 1;
  unsigned char *out = bytes;
  unsigned last = 0;
  for (const unsigned char *at = bytes; at + (high >= 0) < bytes + size;) {
    const unsigned c = decode(&at, high);
    const int blank = c == 0xFEFF || c == 0xA0 || c == 0x202F || (c >= 0x2000 && c <= 0x200B) ||
                      c == 0x1A || c == '"' || c == '\f';
    if (c != '\n' || last != '\r')
      *out++ = c == '\r'           ? '\n'
               : blank             ? ' '
               : c == 0x2212       ? '-'
               : c > 126 || c == 0 ? '?'
                                   : (unsigned char)c;
    lines += c == '\r' || c == '\n';
    last = c;
  }
  *out = '\0';
  return lines;
}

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
  const int lines = to_ascii(bytes, size);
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
