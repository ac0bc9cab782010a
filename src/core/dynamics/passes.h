/* Counts how often a CV crosses its range. */
#ifndef FESFM_DYNAMICS_PASSES_H
#define FESFM_DYNAMICS_PASSES_H

/* Of one CV in one trajectory. It starts as zeros. */
typedef struct pass_counter {
  int started;
  double place, lowest, highest; /* unwrapped; the extremes since the last pass */
} pass_counter;

/* Returns 1 if a pass ends at s, by covering this share of the range. `period` is 0 unless the
 * range goes all round. */
int pass_counter_step(pass_counter *c, double s, double low, double high, double period,
                      double share);

#endif
