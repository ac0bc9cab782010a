/* Statuses with a message. */
#ifndef FESFM_BASE_ERROR_H
#define FESFM_BASE_ERROR_H

#include "fesfm.h"

void error_set(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Sets the message and gives the status: `return FAIL(FESFM_BAD_INPUT, "...", ...);` */
#define FAIL(status, ...) (error_set(__VA_ARGS__), (status))
#define OUT_OF_MEMORY() FAIL(FESFM_NO_MEMORY, "Out of memory. Use fewer walkers, bins or atoms")

#define TRY(call) \
  do { \
    const fesfm_status tried = (call); \
    if (tried != FESFM_OK) return tried; \
  } while (0)

#endif
