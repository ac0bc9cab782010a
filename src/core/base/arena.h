/* Allocations that are checked once and freed together. */
#ifndef FESFM_BASE_ARENA_H
#define FESFM_BASE_ARENA_H

#include <stddef.h>

typedef struct arena {
  void *blocks;
  int failed; /* some allocation returned NULL */
} arena;

/* Zeroed, and aligned for any vector. */
void *arena_alloc(arena *memory, size_t count, size_t size);
void *arena_copy(arena *memory, const void *source, size_t count, size_t size);
void arena_free(arena *memory);

#define NEW(memory, type, count) ((type *)arena_alloc(memory, (size_t)(count), sizeof(type)))
#define COPY(memory, type, source, count) \
  ((type *)arena_copy(memory, source, (size_t)(count), sizeof(type)))

/* An arena that is freed on leaving its scope. */
#define SCRATCH(name) __attribute__((cleanup(arena_free))) arena name = {NULL, 0}

#endif
