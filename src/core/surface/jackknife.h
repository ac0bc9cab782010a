/* The error of a difference of two free energies. */
#ifndef FESFM_SURFACE_JACKKNIFE_H
#define FESFM_SURFACE_JACKKNIFE_H

#include "base/numeric.h"
#include "tuning/parameters.h"

/* How a free energy changes without each block, scaled so that the squares add up to its variance.
 * Blocks that do not exist have 0. */
typedef struct jackknife {
  double deviations[MAX_POPULATIONS];
} jackknife;

/* Noise that the two share drops out. The systematic error counts once. */
static inline double jackknife_error(const jackknife *a, const jackknife *b, double systematic) {
  double variance = square(systematic);
  for (int p = 0; p < MAX_POPULATIONS; p++) variance += square(a->deviations[p] - b->deviations[p]);
  return sqrt(variance);
}

#endif
