/* The drift of the warm-up, as kernel/features.h reads it. */
#ifndef FESFM_KERNEL_LAYOUT_DRIFT_H
#define FESFM_KERNEL_LAYOUT_DRIFT_H

#include "fesfm.h"
#include "kernel/layout/network.h"

/* What the network of the drift sees of a configuration: the progress, two numbers for each CV, and
 * then either all distances, which makes the drift equivariant, or the coordinates and the sum of
 * their squares. */
typedef struct feature_layout {
  int by_distances;
  int count, first_own; /* the latter is where the distances or coordinates start */
  double *centre, *scale; /* a feature is (raw - centre) * scale */
  double frequency[FESFM_MAX_CVS]; /* an angle enters by its cosine, which is smooth; else 0 */
  int periodic[FESFM_MAX_CVS]; /* and by its sine */
} feature_layout;

/* dx/dp is `size` times the gradient of the network. */
typedef struct drift_layout {
  feature_layout features;
  cv_network network;
  double size;
} drift_layout;

#endif
