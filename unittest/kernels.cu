// The kernel bodies as device code, with one walker a thread. This is compiled, and never run.
#include <math.h>

typedef float scalar;
typedef float real;
typedef bool mask;

enum { STRIDE = 32 };
#define KERNEL __device__ inline
#define OUTLINED __device__ __noinline__
#define UNROLLED _Pragma("unroll 4")
#define TINY 1e-18F
#define NUDGE 1e-2F
#define PICK(numbers) ((numbers).single)

KERNEL real r_splat(scalar a) { return a; }
KERNEL real r_select(mask where, real a, real b) { return where ? a : b; }
KERNEL int r_any(mask where) { return where; }
KERNEL real r_sqrt(real a) { return sqrtf(a); }
KERNEL real r_rsqrt(real a) { return rsqrtf(a); }
KERNEL real r_inverse(real a) { return 1 / a; }
KERNEL real r_floor(real a) { return floorf(a); }
KERNEL real r_round(real a) { return rintf(a); }
KERNEL real r_exp(real a) { return expf(a); }
KERNEL real r_log(real a) { return logf(a); }
KERNEL real r_sin(real a) { return sinf(a); }
KERNEL real r_cos(real a) { return cosf(a); }
KERNEL real r_atan2(real y, real x) { return atan2f(y, x); }
KERNEL real r_gather(const float *values, real index) { return values[(int)index]; }

struct k_sink {
  float *weights;
};

#include <Random123/philox.h>

#include "kernel/force.h"
#include "kernel/move.h"

KERNEL real k_target(const k_pack *pack) {
  return k_force(&pack->plan->force, &pack->cell, pack->plan->atoms, pack->x, pack->target_gradient,
                 pack->force_work);
}

KERNEL void k_uniforms(move_key key, uint32_t block, real *u) {
  const philox4x32_ctr_t counter = {{key.walker, key.epoch, key.move, block}};
  const philox4x32_key_t secret = {{key.seed, 0}};
  const philox4x32_ctr_t bits = philox4x32(counter, secret);
  for (int k = 0; k < 4; k++) u[k] = ((bits.v[k] >> 9) + 0.5F) * 0x1p-23F;
}

KERNEL void k_deposit(k_sink *sink, const k_record *record, real weight) {
  if (record->cell >= 0) atomicAdd(sink->weights + (int)record->cell, weight);
}

__global__ void move(const move_plan *plan, move_stage stage, move_key key, float *memory,
                     k_sink sink) {
  const k_pack pack =
      k_pack_at(plan, memory + blockIdx.x * STRIDE * k_pack_size(plan) + threadIdx.x);
  k_state state;
  key.walker += blockIdx.x * STRIDE + threadIdx.x;
  k_evaluate(&pack, &stage, 1, 1, &state);
  const k_record first = k_record_of(&pack, &stage, &state);
  k_move(&pack, &stage, key, &state, &first, &sink);
}
