#include "base/text_header.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { NO_MATCH, WITHIN, AT_WORD, AT_START, OTHER_CASE, SAME };

/* A key of one letter must be the whole name, but for a unit. */
static int match(const char *name, size_t length, const char *key) {
  const size_t n = strlen(key);
  if (length < n) return NO_MATCH;
  const int starts = strncasecmp(name, key, n) == 0;
  if (starts && (length == n || !isalnum((unsigned char)name[n])))
    return strncmp(name, key, n) ? OTHER_CASE : SAME;
  if (n == 1) return NO_MATCH;
  int best = starts ? AT_START : NO_MATCH;
  for (size_t at = 1; at + n <= length && best < AT_WORD; at++)
    if (strncasecmp(name + at, key, n) == 0)
      best = isalpha((unsigned char)name[at - 1]) ? WITHIN : AT_WORD;
  return best;
}

/* Names may have blanks in them if something else separates them. A unit in brackets is no name. */
static int read_with(const char *text, const char *gaps, const char *const *keys,
                     text_header *out) {
  int best[TEXT_MOST_COLUMNS] = {0}, ties[TEXT_MOST_COLUMNS] = {0};
  while (*(text += strspn(text, "#!" SEPARATORS))) {
    const size_t length = strcspn(text, gaps);
    const int is_unit = *text == '(' || *text == '[';
    for (int k = 0; k < out->keys && !is_unit; k++) {
      const int score = match(text, length, keys[k]);
      if (score == best[k]) ties[k] = 1;
      if (score <= best[k]) continue;
      best[k] = score;
      ties[k] = 0;
      out->columns[k] = out->words;
    }
    if (match(text, length, "id") >= OTHER_CASE || match(text, length, "atom") >= OTHER_CASE ||
        match(text, length, "index") >= OTHER_CASE)
      out->numbering = out->words;
    out->words += !is_unit;
    text += length;
  }
  for (int k = 0; k < out->keys; k++) {
    if (best[k] == NO_MATCH || text_header_place(out, out->columns[k]) != k) return 0;
    out->is_ambiguous |= ties[k];
    out->is_shuffled |= out->words == out->keys && out->columns[k] != k;
  }
  return 1;
}

int text_header_read(const char *text, const char *const *keys, int line, text_header *out) {
  for (int by_blanks = 0; by_blanks < 2 && keys[0]; by_blanks++) {
    text_header found = {.line = line, .numbering = -1};
    while (keys[found.keys]) found.keys++;
    if (!read_with(text, by_blanks ? SEPARATORS : "\t,;|", keys, &found)) continue;
    *out = found;
    return 1;
  }
  return 0;
}

int text_header_place(const text_header *header, int column) {
  for (int k = 0; k < header->keys; k++)
    if (header->columns[k] == column) return k;
  return -1;
}
