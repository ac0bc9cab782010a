/* From the samples of one window to its free energy. */
#ifndef FESFM_ESTIMATE_WINDOW_FIT_H
#define FESFM_ESTIMATE_WINDOW_FIT_H

#include "backend/accumulator.h"
#include "surface/window.h"

/* What the estimate says about itself. Errors are rms values over the relevant cells, in kT. */
typedef struct window_quality {
  double crossover; /* the length up to which the mean force rules, as a share of the grid; 1 for
                       any length */
  double disagreement; /* between mean forces and weights, if it is beyond their noise; else 0 */
  double resolution; /* the error that the size of the cells may cause */
  double populations; /* their effective number */
  double weak_mass; /* the probability in cells of weak coverage */
} window_quality;

typedef enum window_depth {
  WINDOW_LEVELS, /* the jackknife deviations stay as they are */
  WINDOW_ERRORS,
  WINDOW_JUDGED, /* also sets the resolution */
  WINDOW_COMPARED /* also sets the disagreement, and a crossover of 0 to the one with the least
                     error */
} window_depth;

/* What a window is estimated from. */
typedef struct window_samples {
  const accumulator *blocks;
  int populations;
  int move_length; /* the steps behind each visit */
  const cv_field *bias; /* under which they were made */
  const window_fes *kept; /* from samples under other biases, on the same grid; or NULL */
} window_samples;

/* quality->crossover is the one to use. */
fesfm_status window_estimate(window_samples from, const cv_transform *transforms,
                             window_depth depth, window_quality *quality, window_fes *out);

#endif
