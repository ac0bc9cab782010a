/* Rows of four floats, one for each lane, for real_vector.h. Loading whole rows and transposing
 * them is several times as fast as four gathers. */
#ifndef FESFM_BACKEND_VECTOR_GATHER_H
#define FESFM_BACKEND_VECTOR_GATHER_H

typedef unsigned lane_offset __attribute__((may_alias));
typedef float quartet __attribute__((vector_size(16)));

KERNEL real r_offset(real a) { return (real)(__builtin_convertvector(a, mask) << 2); }

/* The rows of the lanes k, k + 4, and so on. */
KERNEL real r_rows(const float *values, const lane_offset *at) {
#define ROW(lane) (*(const quartet *)(values + at[lane]))
#if LANES == 16
  const __m512 half = _mm512_insertf32x4(_mm512_castps128_ps512(ROW(0)), ROW(4), 1);
  return _mm512_insertf32x4(_mm512_insertf32x4(half, ROW(8), 2), ROW(12), 3);
#elif LANES == 8
  return _mm256_insertf128_ps(_mm256_castps128_ps256(ROW(0)), ROW(4), 1);
#else
  return ROW(0);
#endif
#undef ROW
}

/* The same shuffle of a and b within each four lanes. */
#define QUARTET(k, p, q, r, s) (k) + (p), (k) + (q), (k) + (r), (k) + (s)
#if LANES == 16
#define QUARTETS(...) \
  QUARTET(0, __VA_ARGS__), QUARTET(4, __VA_ARGS__), QUARTET(8, __VA_ARGS__), \
      QUARTET(12, __VA_ARGS__)
#elif LANES == 8
#define QUARTETS(...) QUARTET(0, __VA_ARGS__), QUARTET(4, __VA_ARGS__)
#else
#define QUARTETS(...) QUARTET(0, __VA_ARGS__)
#endif
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, QUARTETS(__VA_ARGS__))
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (mask){QUARTETS(__VA_ARGS__)})
#endif

KERNEL void r_gather4(const float *values, const real *offset, real *out) {
  const lane_offset *at = (const lane_offset *)offset;
  const real a = r_rows(values, at), b = r_rows(values, at + 1), c = r_rows(values, at + 2),
             d = r_rows(values, at + 3);
  const real ab_low = SHUFFLE(a, b, 0, LANES, 1, LANES + 1),
             ab_high = SHUFFLE(a, b, 2, LANES + 2, 3, LANES + 3);
  const real cd_low = SHUFFLE(c, d, 0, LANES, 1, LANES + 1),
             cd_high = SHUFFLE(c, d, 2, LANES + 2, 3, LANES + 3);
  out[0] = SHUFFLE(ab_low, cd_low, 0, 1, LANES, LANES + 1);
  out[1] = SHUFFLE(ab_low, cd_low, 2, 3, LANES + 2, LANES + 3);
  out[2] = SHUFFLE(ab_high, cd_high, 0, 1, LANES, LANES + 1);
  out[3] = SHUFFLE(ab_high, cd_high, 2, 3, LANES + 2, LANES + 3);
}

#undef SHUFFLE
#undef QUARTETS
#undef QUARTET

#endif
