/* Counter-based random numbers: each is a function of the seed and of what it is drawn for, so no
 * order of evaluation can change it. */
#ifndef FESFM_BASE_RANDOM_H
#define FESFM_BASE_RANDOM_H

#include <stdint.h>

/* The numbers are part of the key: a change of one changes what a seed gives. */
typedef enum random_purpose {
  RANDOM_MOVE = 0,
  RANDOM_PROBE = 3,
  RANDOM_NETWORK = 4,
  RANDOM_BATCH = 5,
  RANDOM_SAMPLE = 6,
  RANDOM_WARMUP = 8,
  RANDOM_LEARN = 9,
  RANDOM_FRAME = 10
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
