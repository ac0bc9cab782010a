/* Weighs one population, and resamples it systematically if its weights have drifted apart. */
#ifndef FESFM_KERNEL_RESAMPLE_H
#define FESFM_KERNEL_RESAMPLE_H

#include "kernel/layout/walker.h"
#include "kernel/random.h"
#include "tuning/parameters.h"

/* Whether a move changes the weights, so that a weighing follows it. */
KERNEL int k_reweighs(const move_stage *stage, move_key key) {
  return stage->switching || key.move == 0;
}

/* Sets the walker that each is to become a copy of, with the weight state->log_z. Returns 0, and
 * sets none, if they are to stay as they are. `key` is that of the move, for the first walker. */
KERNEL int k_weigh(const walker *walkers, int size, int evens_weights, move_key key,
                   population_state *state, int *ancestors) {
  double top = -HUGE_VAL, sum = 0, squares = 0;
  for (int w = 0; w < size; w++)
    if (isfinite(walkers[w].log_weight)) top = fmax(top, walkers[w].log_weight);
  for (int w = 0; w < size; w++) {
    const double weight = isfinite(walkers[w].log_weight) ? exp(walkers[w].log_weight - top) : 0;
    sum += weight;
    squares += weight * weight;
  }
  const double effective = sum > 0 ? sum * sum / squares : 0;
  if (key.move == 0) state->survival = 1;
  state->log_z = top + log(sum / size);
  state->sample_size = state->survival * effective;
  if (sum == 0 || (effective >= RESAMPLE_BELOW * size && !evens_weights)) return 0;

  state->survival *= effective / size;
  real u[4];
  k_uniforms(key, UINT32_MAX, u);
  double reached = 0;
  for (int from = 0, to = 0, living = 0; to < size; from++) {
    if (from < size && isfinite(walkers[from].log_weight)) {
      living = from;
      reached += exp(walkers[from].log_weight - top);
    }
    /* Rounding may leave some over at the end. */
    while (to < size && ((to + (double)LANE(u[0], 0)) * sum / size < reached || from >= size))
      ancestors[to++] = living;
  }
  return 1;
}

#endif
