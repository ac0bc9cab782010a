/* Reading numbers from words, and building messages. */
#ifndef FESFM_BASE_WORDS_H
#define FESFM_BASE_WORDS_H

#include <stddef.h>
#include <stdint.h>

/* Each returns 1 if the whole word is such a number. A number is finite and decimal, and may have
 * a Fortran exponent (1.5D-3). */
int word_to_number(const char *word, double *number);
int word_to_integer(const char *word, int64_t *integer);

/* Appends to the string in `buffer`, and cuts it short rather than overflow. */
void words_append(char *buffer, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Replaces all but printable ASCII, for text that goes into comments, JSON and XML. */
void words_make_printable(char *text);

#endif
