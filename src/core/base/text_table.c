#include "base/text_table.h"

#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/input.h"
#include "base/words.h"

#define SEPARATORS " \t,;|"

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

/* Counts the words and the numbers among them, stores them, and points at the first other word. */
static int split(char *line, int columns, double *row, int *numbers, const char **other) {
  line[strcspn(line, "#!")] = '\0';
  if (has_decimal_commas(line, columns))
    for (char *comma = strchr(line, ','); comma; comma = strchr(comma, ',')) *comma = '.';
  int words = 0;
  char *rest = NULL;
  for (const char *word = strtok_r(line, SEPARATORS, &rest); word;
       word = strtok_r(NULL, SEPARATORS, &rest), words++) {
    double value = 0;
    if (word_to_number(word, &value)) ++*numbers;
    else if (!*other) *other = word;
    row[words] = value;
  }
  return words;
}

static int has_key(const char *word, size_t length, const char *key) {
  const size_t n = strlen(key);
  if (n == 1) return length == 1 && *word == *key;
  for (size_t at = 0; at + n <= length; at++)
    if (strncasecmp(word + at, key, n) == 0) return 1;
  return 0;
}

/* Whether a title or a comment names all columns and nothing else, but out of order. */
static int is_shuffled_header(const char *line, const char *const *keys) {
  static const char gaps[] = "#!" SEPARATORS;
  int count = 0, words = 0, seen = 0, in_order = 1;
  while (keys[count]) count++;
  for (line += strspn(line, gaps); *line; line += strspn(line, gaps), words++) {
    const size_t length = strcspn(line, gaps);
    int k = 0;
    while (k < count && !has_key(line, length, keys[k])) k++;
    if (k == count) return 0;
    seen |= 1 << k;
    in_order &= k == words;
    line += length;
  }
  return words == count && seen == (1 << count) - 1 && !in_order;
}

fesfm_status text_table_read(const char *path, const text_form *form, arena *memory,
                             text_table *out) {
  const int columns = form->columns;
  const char *meaning = form->meaning;
  unsigned char *bytes = NULL;
  size_t size = 0;
  TRY(input_read(path, "table", (size_t)16 << 20, memory, &bytes, &size));
  const int lines = to_ascii(bytes, size);
  *out = (text_table){0, 0, NEW(memory, double, size / 2 + 1), NEW(memory, int, lines)};
  if (memory->failed) return OUT_OF_MEMORY();
  char *rest = (char *)bytes;
  for (int number = 1; rest; number++) {
    char *line = strsep(&rest, "\n");
    if (out->rows == 0 && is_shuffled_header(line, form->keys))
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: the header has the columns in another order. A row holds %s; move "
                  "the columns",
                  path, number, meaning);
    int numbers = 0;
    const char *other = NULL;
    const int words = split(line, columns, out->numbers + out->count, &numbers, &other);
    const int is_title =
        out->rows == 0 && other && (2 * numbers <= words || (columns > 0 && words > columns + 1));
    if (words == 0 || is_title) continue;
    if (other)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: '%.40s' is not a number. A row holds %s; start a comment with #",
                  path, number, other, meaning);
    if (columns > 0 && words != columns)
      return FAIL(FESFM_BAD_INPUT,
                  "%s, line %d: there are %d numbers in place of %d. A row holds %s, with a point "
                  "for decimals",
                  path, number, words, columns, meaning);
    out->lines[out->rows++] = number;
    out->count += words;
  }
  return out->rows
             ? FESFM_OK
             : FAIL(FESFM_BAD_INPUT, "%s has no rows of numbers. A row holds %s", path, meaning);
}
