/* Counter-based random numbers: each is a function of the seed and of what it is drawn for, so no
 * order of evaluation can change it. */
#ifndef FESFM_BASE_RANDOM_H
#define FESFM_BASE_RANDOM_H

#include <stdint.h>

typedef enum random_purpose {
  RANDOM_MOVE,
  RANDOM_PRIOR,
  RANDOM_RESAMPLE,
  RANDOM_PROBE,
  RANDOM_NETWORK,
  RANDOM_BATCH,
  RANDOM_SAMPLE,
  RANDOM_DRIFT,
  RANDOM_WARMUP,
  RANDOM_LEARN,
  RANDOM_FRAME
} random_purpose;

typedef struct random_stream {
  uint32_t key[2], counter[4], buffer[4];
  int left;
} random_stream;

/* The stream that `a`, `b` and `c` name, such as walker, epoch and move. */
random_stream random_open(uint32_t seed, random_purpose purpose, uint32_t a, uint32_t b,
                          uint32_t c);
/* In (0, 1). */
double random_uniform(random_stream *stream);
double random_normal(random_stream *stream);
/* `count` rows of `width` uniform numbers. A row depends on its number alone. */
void random_rows(uint32_t seed, random_purpose purpose, int64_t first, int count, int width,
                 double *rows);

#endif
