// Kernel bodies for one walker in each thread of a device. See kernel/vec3.h. The includer defines
// ADD.
#ifndef FESFM_KOKKOS_REAL_DEVICE_H
#define FESFM_KOKKOS_REAL_DEVICE_H

#include <math.h>

typedef float scalar;
typedef float real;
typedef bool mask;

// The walkers of a warp are interleaved, so that its loads and stores coalesce. Processors get the
// same layout, so that a run on them tests it.
enum { LANES = 1, STRIDE = 32, RUN = 1 };

#if defined(__CUDACC__) || defined(__HIPCC__)
#define ANYWHERE __host__ __device__
#define UNROLLED
#else
#define ANYWHERE
#define UNROLLED _Pragma("GCC unroll 4")
#endif
#define R123_CUDA_DEVICE ANYWHERE
#define R123_ASSERT(condition)
#define KERNEL static inline ANYWHERE
#define OUTLINED static ANYWHERE __attribute__((noinline, unused))
#define TINY 1e-18F
#define NUDGE 1e-2F
#define PICK(numbers) ((numbers).single)
#define LANE(value, lane) (value)

KERNEL real r_splat(scalar a) { return a; }
KERNEL real r_select(mask where, real a, real b) { return where ? a : b; }
KERNEL int r_any(mask where) { return where; }
KERNEL real r_min(real a, real b) { return a < b ? a : b; }
KERNEL real r_max(real a, real b) { return a > b ? a : b; }
KERNEL real r_abs(real a) { return fabsf(a); }
KERNEL real r_sqrt(real a) { return sqrtf(a); }
KERNEL real r_rsqrt(real a) {
#ifdef __CUDA_ARCH__
  return rsqrtf(a);
#else
  return 1 / sqrtf(a);
#endif
}
KERNEL real r_inverse(real a) { return 1 / a; }
KERNEL real r_floor(real a) { return floorf(a); }
KERNEL real r_round(real a) { return rintf(a); }
KERNEL real r_exp(real a) { return expf(a); }
KERNEL real r_log(real a) { return logf(a); }
KERNEL real r_sin(real a) { return sinf(a); }
KERNEL real r_cos(real a) { return cosf(a); }
KERNEL real r_small_atan(real a) { return atanf(a); }
KERNEL real r_atan2(real y, real x) { return atan2f(y, x); }
KERNEL real r_gather(const float *values, real index) { return values[(int)index]; }
KERNEL real r_offset(real a) { return a; }
KERNEL void r_gather4(const float *values, const real *offset, real *out) {
  for (int k = 0; k < 4; k++) out[k] = values[4 * (int)*offset + k];
}

#endif
