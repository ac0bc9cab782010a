#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[1024];

void error_set(const char *format, ...) {
  char next[sizeof message]; /* an argument may be the last message */
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(next, sizeof next, format, arguments);
  va_end(arguments);
  memcpy(message, next, sizeof message);
}

const char *fesfm_last_error(void) { return message; }
