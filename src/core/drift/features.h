/* What the network of the drift sees of a configuration: the progress, the CVs, and then either all
 * distances, which makes the drift equivariant, or the coordinates and the sum of their squares. */
#ifndef FESFM_DRIFT_FEATURES_H
#define FESFM_DRIFT_FEATURES_H

#include "cv/cv.h"

typedef struct features {
  const fesfm_cv *cv; /* bound */
  int by_distances;
  int count, first_own; /* the latter is where the distances or coordinates start */
  double *centre, *scale; /* a feature is (raw - centre) * scale */
} features;

/* With centres 0 and scales 1. Check memory->failed afterwards. */
features features_make(const fesfm_cv *cv, int by_distances, arena *memory);

/* The features at one configuration, and their derivatives. */
typedef struct feature_point {
  const double *x;
  double *cv_gradient; /* of the layout's room */
  double chain[2 * FESFM_MAX_CVS]; /* from a CV to its two features */
} feature_point;

void features_at(const features *f, double progress, feature_point *point, float *values);
/* After features_at: the derivatives along `direction`. */
void features_along(const features *f, const feature_point *point, const double *direction,
                    float *rates);
/* After features_at: the gradient of the sum of `weights` times the features. */
void features_pull(const features *f, const feature_point *point, const float *weights,
                   double *gradient);

#endif
