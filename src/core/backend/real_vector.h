/* Kernel bodies for one walker in each lane of the widest vector that the compiler may use.
 * See kernel/vec3.h. */
#ifndef FESFM_BACKEND_REAL_VECTOR_H
#define FESFM_BACKEND_REAL_VECTOR_H

#include <math.h>
#include <sleef.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 16
#define SLEEF(name, accuracy) Sleef_##name##f16_##accuracy##avx512f
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 8
#define SLEEF(name, accuracy) Sleef_##name##f8_##accuracy##avx2
#else
#define LANES 4
#define SLEEF(name, accuracy) Sleef_##name##f4_##accuracy
#endif

typedef float scalar;
typedef float real __attribute__((vector_size(4 * LANES)));
typedef int mask __attribute__((vector_size(4 * LANES)));
typedef unsigned r_bits __attribute__((vector_size(4 * LANES)));

enum { STRIDE = 1, RUN = 12 };
#define KERNEL static inline
#define OUTLINED static __attribute__((flatten, noinline, unused))
#define UNROLLED _Pragma("GCC unroll 4")
#define TINY 1e-18F
#define NUDGE 1e-2F
#define PICK(numbers) ((numbers).single)
#define ADD(place, amount) (*(place) += (amount))
#define LANE(value, lane) ((value)[lane])

KERNEL real r_splat(scalar a) { return a - (real){0}; }
KERNEL real r_select(mask where, real a, real b) {
  return (real)((where & (mask)a) | (~where & (mask)b));
}
KERNEL real r_abs(real a) { return (real)((r_bits)a & 0x7fffffff); }
KERNEL real r_sin(real a) { return SLEEF(sin, u35)(a); }
KERNEL real r_cos(real a) { return SLEEF(cos, u35)(a); }

#if LANES == 16

KERNEL int r_any(mask where) { return _mm512_test_epi32_mask((__m512i)where, (__m512i)where); }
KERNEL real r_min(real a, real b) { return _mm512_min_ps(a, b); }
KERNEL real r_max(real a, real b) { return _mm512_max_ps(a, b); }
KERNEL real r_sqrt(real a) { return _mm512_sqrt_ps(a); }
KERNEL real r_rsqrt_guess(real a) { return _mm512_rsqrt14_ps(a); }
KERNEL real r_inverse_guess(real a) { return _mm512_rcp14_ps(a); }
KERNEL real r_floor(real a) { return _mm512_floor_ps(a); }
KERNEL real r_round(real a) { return _mm512_roundscale_ps(a, _MM_FROUND_NO_EXC); }
KERNEL real r_gather(const float *values, real index) {
  return _mm512_i32gather_ps(_mm512_cvttps_epi32(index), values, 4);
}

#elif LANES == 8

KERNEL int r_any(mask where) { return _mm256_movemask_ps((real)where); }
KERNEL real r_min(real a, real b) { return _mm256_min_ps(a, b); }
KERNEL real r_max(real a, real b) { return _mm256_max_ps(a, b); }
KERNEL real r_sqrt(real a) { return _mm256_sqrt_ps(a); }
KERNEL real r_rsqrt_guess(real a) { return _mm256_rsqrt_ps(a); }
KERNEL real r_inverse_guess(real a) { return _mm256_rcp_ps(a); }
KERNEL real r_floor(real a) { return _mm256_floor_ps(a); }
KERNEL real r_round(real a) { return _mm256_round_ps(a, _MM_FROUND_NO_EXC); }
KERNEL real r_gather(const float *values, real index) {
  return _mm256_i32gather_ps(values, _mm256_cvttps_epi32(index), 4);
}

#else

KERNEL int r_any(mask where) { return where[0] | where[1] | where[2] | where[3]; }
KERNEL real r_min(real a, real b) { return r_select(a < b, a, b); }
KERNEL real r_max(real a, real b) { return r_select(a > b, a, b); }
KERNEL real r_sqrt(real a) { return (real){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])}; }
KERNEL real r_rsqrt(real a) { return 1 / r_sqrt(a); }
KERNEL real r_inverse(real a) { return 1 / a; }
/* Adding 1.5 * 2^23 leaves no bits for a fraction. */
KERNEL real r_round(real a) { return (a + 0x1.8p23F) - 0x1.8p23F; }
KERNEL real r_floor(real a) { return r_select(r_round(a) > a, r_round(a) - 1, r_round(a)); }
KERNEL real r_gather(const float *values, real index) {
  const mask i = __builtin_convertvector(index, mask);
  return (real){values[i[0]], values[i[1]], values[i[2]], values[i[3]]};
}

#endif

#if LANES > 4 /* one Newton step brings the processor's guess to full precision */
KERNEL real r_rsqrt(real a) {
  const real guess = r_rsqrt_guess(a);
  return guess + 0.5F * guess * (1 - a * guess * guess);
}
KERNEL real r_inverse(real a) {
  const real guess = r_inverse_guess(a);
  return guess + guess * (1 - a * guess);
}
#endif

#include "backend/vector_gather.h"
#include "backend/vector_math.h"

#endif
