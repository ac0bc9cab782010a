/* Random numbers for each walker of a SIMD batch. They depend on its key alone. */
#ifndef FESFM_KERNEL_RANDOM_H
#define FESFM_KERNEL_RANDOM_H

#include <Random123/threefry.h>

#include "base/random.h"
#include "kernel/layout/key.h"
#include "kernel/vec3.h"

/* Four numbers in (0, 1). */
KERNEL void k_uniforms(move_key key, uint32_t block, real *u) {
  int32_t bits[4][LANES];
  const threefry4x32_key_t secret = {{key.seed, RANDOM_MOVE, 0, 0}};
  for (int lane = 0; lane < LANES; lane++) { /* Threefry has no multiplication, and vectorises */
    const threefry4x32_ctr_t counter = {{key.walker + (uint32_t)lane, key.cycle, key.move, block}};
    const threefry4x32_ctr_t out = threefry4x32(counter, secret);
    UNROLLED for (int k = 0; k < 4; k++) bits[k][lane] = (int32_t)(out.v[k] >> 9);
  }
  for (int k = 0; k < 4; k++)
    for (int lane = 0; lane < LANES; lane++)
      LANE(u[k], lane) = (S(bits[k][lane]) + S(0.5)) * S(0x1p-23);
}

/* By Box and Muller, from the blocks after the first. */
KERNEL void k_normals(move_key key, int count, real *out) {
  for (int i = 0; i < count; i += 4) {
    real u[4];
    k_uniforms(key, (uint32_t)(1 + i / 4), u);
    for (int k = 0; k < 4 && i + k < count; k += 2) {
      const real radius = r_sqrt(S(-2) * r_log(u[k])), turn = S(2 * M_PI) * u[k + 1];
      out[AT(i + k)] = radius * r_cos(turn);
      if (i + k + 1 < count) out[AT(i + k + 1)] = radius * r_sin(turn);
    }
  }
}

#endif
