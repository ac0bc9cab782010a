#include "base/random.h"

#include <Random123/philox.h>
#include <math.h>
#include <string.h>

random_stream random_open(uint32_t seed, random_purpose purpose, uint32_t a, uint32_t b,
                          uint32_t c) {
  return (random_stream){.key = {seed, purpose}, .counter = {a, b, c, 0}};
}

double random_uniform(random_stream *stream) {
  if (stream->left == 0) {
    const uint32_t *c = stream->counter;
    const philox4x32_ctr_t counter = {{c[0], c[1], c[2], c[3]}};
    const philox4x32_key_t key = {{stream->key[0], stream->key[1]}};
    const philox4x32_ctr_t bits = philox4x32(counter, key);
    memcpy(stream->buffer, bits.v, sizeof stream->buffer);
    stream->counter[3]++;
    stream->left = 4;
  }
  return (stream->buffer[--stream->left] + 0.5) * 0x1p-32;
}

double random_normal(random_stream *stream) {
  const double radius = sqrt(-2 * log(random_uniform(stream)));
  return radius * cos(2 * M_PI * random_uniform(stream));
}
