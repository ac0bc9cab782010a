#include "base/words.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int word_to_number(const char *word, double *number) {
  char copy[64];
  const size_t length = strlen(word);
  if (length == 0 || length >= sizeof copy || strspn(word, "0123456789+-.eEdD") != length) return 0;
  memcpy(copy, word, length + 1);
  char *exponent = strpbrk(copy, "dD");
  if (exponent) *exponent = 'e';
  char *end = NULL;
  *number = strtod(copy, &end);
  return *end == '\0' && isfinite(*number);
}

int word_to_integer(const char *word, int64_t *integer) {
  char *end = NULL;
  errno = 0;
  *integer = strtoll(word, &end, 10);
  return end != word && *end == '\0' && errno == 0;
}

void words_append(char *buffer, size_t size, const char *format, ...) {
  const size_t used = strlen(buffer);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(buffer + used, size - used, format, arguments);
  va_end(arguments);
}

void words_make_printable(char *text) {
  for (char *c = text; *c; c++)
    if (*c < ' ' || *c > '~') *c = '?';
}
