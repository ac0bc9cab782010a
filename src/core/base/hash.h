/* The 64-bit FNV-1a hash. */
#ifndef FESFM_BASE_HASH_H
#define FESFM_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define HASH_START 0xcbf29ce484222325U

static inline uint64_t hash_more(uint64_t hash, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) /* the analyser takes the bytes of a double for garbage */
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult) */
    hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
  return hash;
}

#endif
