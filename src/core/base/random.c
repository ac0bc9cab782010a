#include "base/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

random_stream random_open(uint32_t seed, random_purpose purpose, uint32_t a, uint32_t b,
                          uint32_t c) {
  return (random_stream){.key = {seed, purpose}, .counter = {a, b, c, 0}};
}

static inline philox4x32_ctr_t next_bits(random_stream *stream) {
  uint32_t *c = stream->counter;
  const philox4x32_ctr_t counter = {{c[0], c[1], c[2], c[3]++}};
  return philox4x32(counter, ((philox4x32_key_t){{stream->key[0], stream->key[1]}}));
}

static double as_uniform(uint32_t bits) { return (bits + 0.5) * 0x1p-32; }

double random_uniform(random_stream *stream) {
  if (stream->left == 0) {
    const philox4x32_ctr_t bits = next_bits(stream);
    memcpy(stream->buffer, bits.v, sizeof stream->buffer);
    stream->left = 4;
  }
  return as_uniform(stream->buffer[--stream->left]);
}

void random_rows(uint32_t seed, random_purpose purpose, int64_t first, int count, int width,
                 double *rows) {
  for (int64_t row = first; row < first + count; row++, rows += width) {
    random_stream stream = random_open(seed, purpose, (uint32_t)row, (uint32_t)(row >> 32), 0);
    for (int start = 0; start < width; start += 4) {
      const philox4x32_ctr_t bits = next_bits(&stream);
      for (int k = 0; k < 4; k++)
        if (start + k < width) rows[start + k] = as_uniform(bits.v[k]);
    }
  }
}

double random_normal(random_stream *stream) {
  const double radius = sqrt(-2 * log(random_uniform(stream)));
  return radius * cos(2 * M_PI * random_uniform(stream));
}
