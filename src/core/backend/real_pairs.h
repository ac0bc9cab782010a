/* Kernel bodies for the pairs of one configuration, one in each lane, in double precision. It has
 * the part of kernel/vec3.h's list that kernel/shell_pair.h uses. */
#ifndef FESFM_BACKEND_REAL_PAIRS_H
#define FESFM_BACKEND_REAL_PAIRS_H

#include <math.h>

#ifdef __AVX2__
#include <immintrin.h>
#include <sleef.h>
#endif

enum { LANES = 4, STRIDE = 1 };
typedef double scalar;
typedef double real __attribute__((vector_size(8 * LANES)));
typedef long long mask __attribute__((vector_size(8 * LANES)));

#define KERNEL static inline __attribute__((always_inline))
#define TINY 1e-100
#define PICK(numbers) ((numbers).twice)
#define LANE(value, lane) ((value)[lane])

KERNEL real r_splat(scalar a) { return a - (real){0}; }
KERNEL real r_select(mask where, real a, real b) {
  return (real)((where & (mask)a) | (~where & (mask)b));
}
KERNEL real r_abs(real a) { return (real)((mask)a & 0x7fffffffffffffff); }
KERNEL real r_inverse(real a) { return 1 / a; }

#ifdef __AVX2__
KERNEL int r_any(mask where) { return _mm256_movemask_pd((real)where); }
KERNEL real r_min(real a, real b) { return _mm256_min_pd(a, b); }
KERNEL real r_max(real a, real b) { return _mm256_max_pd(a, b); }
KERNEL real r_rsqrt(real a) { return 1 / _mm256_sqrt_pd(a); }
KERNEL real r_round(real a) { return _mm256_round_pd(a, _MM_FROUND_NO_EXC); }
KERNEL real r_floor(real a) { return _mm256_floor_pd(a); }
KERNEL real r_exp(real a) { return Sleef_expd4_u10avx2(a); }
#else
#define EACH_LANE(function, a) \
  ((real){function((a)[0]), function((a)[1]), function((a)[2]), function((a)[3])})
KERNEL int r_any(mask where) { return (where[0] | where[1] | where[2] | where[3]) != 0; }
KERNEL real r_min(real a, real b) { return r_select(a < b, a, b); }
KERNEL real r_max(real a, real b) { return r_select(a > b, a, b); }
KERNEL real r_rsqrt(real a) { return 1 / EACH_LANE(sqrt, a); }
KERNEL real r_round(real a) { return EACH_LANE(rint, a); }
KERNEL real r_floor(real a) { return EACH_LANE(floor, a); }
KERNEL real r_exp(real a) { return EACH_LANE(exp, a); }
#endif

#endif
