/* Reads a whole file, and decodes it if it is text. */
#ifndef FESFM_BASE_INPUT_H
#define FESFM_BASE_INPUT_H

#include "base/arena.h"
#include "fesfm.h"

/* `what` names the kind of file in messages. A zero byte follows the content, which is made in
 * `memory`. */
fesfm_status input_read(const char *path, const char *what, size_t most, arena *memory,
                        unsigned char **bytes, size_t *size);

/* Rewrites the bytes of input_read as a string of ASCII lines that end in \n. Quotation marks
 * become blanks. Returns no less than the number of lines. */
int input_to_ascii(unsigned char *bytes, size_t size);

#endif
