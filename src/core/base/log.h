/* Lines for the user. */
#ifndef FESFM_BASE_LOG_H
#define FESFM_BASE_LOG_H

#include "fesfm.h"

typedef struct logger {
  fesfm_log_function write; /* may be NULL */
  void *context;
} logger;

static inline logger logger_of(const fesfm_job_options *options) {
  const logger out = {options->log, options->context};
  return out;
}

void log_line(logger out, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
