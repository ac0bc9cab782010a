#include <stdlib.h>
#include <string.h>

#include "backend/backend.h"
#include "base/error.h"
#include "base/words.h"

extern const backend backend_avx512, backend_avx2, backend_portable;

const backend *backend_vector(int rank) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && rank-- == 0)
    return &backend_avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && rank-- == 0)
    return &backend_avx2;
#endif
  return rank == 0 ? &backend_portable : NULL;
}

fesfm_status backend_choose(const backend **chosen) {
  const char *wanted = getenv("FESFM_SIMD");
  char names[64] = "";
  for (int rank = 0; (*chosen = backend_vector(rank)); rank++) {
    if (!wanted || !*wanted || strcmp(wanted, (*chosen)->name) == 0) return FESFM_OK;
    words_append(names, sizeof names, " %s", (*chosen)->name);
  }
  return FAIL(FESFM_BAD_INPUT,
              "FESFM_SIMD is '%s', which this processor cannot run. Unset it, or use one of:%s",
              wanted, names);
}
