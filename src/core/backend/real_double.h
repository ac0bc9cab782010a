/* Kernel bodies for one walker in double precision. See kernel/vec3.h. */
#ifndef FESFM_BACKEND_REAL_DOUBLE_H
#define FESFM_BACKEND_REAL_DOUBLE_H

#include <math.h>

typedef double scalar;
typedef double real;
typedef int mask;

#define REAL_IS_DOUBLE
enum { LANES = 1, STRIDE = 1, RUN = 8 };
#define KERNEL static inline
#define OUTLINED static __attribute__((flatten, noinline, unused))
#define UNROLLED _Pragma("GCC unroll 4")
#define TINY 1e-100
#define NUDGE 1e-5
#define PICK(numbers) ((numbers).twice)
#define ADD(place, amount) (*(place) += (amount))
#define LANE(value, lane) (value)

KERNEL real r_splat(scalar a) { return a; }
KERNEL real r_select(mask where, real a, real b) { return where ? a : b; }
KERNEL int r_any(mask where) { return where; }
KERNEL real r_min(real a, real b) { return a < b ? a : b; }
KERNEL real r_max(real a, real b) { return a > b ? a : b; }
KERNEL real r_abs(real a) { return fabs(a); }
KERNEL real r_sqrt(real a) { return sqrt(a); }
KERNEL real r_rsqrt(real a) { return 1 / sqrt(a); }
KERNEL real r_inverse(real a) { return 1 / a; }
KERNEL real r_floor(real a) { return floor(a); }
KERNEL real r_round(real a) { return rint(a); }
KERNEL real r_exp(real a) { return exp(a); }
KERNEL real r_log(real a) { return log(a); }
KERNEL real r_sin(real a) { return sin(a); }
KERNEL real r_cos(real a) { return cos(a); }
KERNEL real r_small_atan(real a) { return atan(a); }
KERNEL real r_atan2(real y, real x) { return atan2(y, x); }
KERNEL real r_gather(const float *values, real index) { return values[(int)index]; }
KERNEL real r_offset(real a) { return a; }
KERNEL void r_gather4(const float *values, const real *offset, real *out) {
  for (int k = 0; k < 4; k++) out[k] = values[4 * (int)*offset + k];
}

#endif
