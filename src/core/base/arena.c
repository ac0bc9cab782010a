#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

void *arena_alloc(arena *memory, size_t count, size_t size) {
  /* The link to the next block comes first. A spare line at the end keeps threads off each
   * other's cache lines. calloc leaves untouched pages unmapped. */
  const size_t extra = sizeof(void *) + (size_t)2 * ALIGNMENT;
  void **block = count <= (SIZE_MAX - extra) / size ? calloc(1, count * size + extra) : NULL;
  if (!block) {
    memory->failed = 1;
    return NULL;
  }
  *block = memory->blocks;
  memory->blocks = block;
  char *start = (char *)(block + 1);
  return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

void *arena_copy(arena *memory, const void *source, size_t count, size_t size) {
  void *copy = arena_alloc(memory, count, size);
  if (copy && count) memcpy(copy, source, count * size);
  return copy;
}

void arena_free(arena *memory) {
  while (memory->blocks) {
    void **block = memory->blocks;
    memory->blocks = *block;
    free(block);
  }
  memory->failed = 0;
}
