/* The features of the drift at one configuration, for its training. */
#ifndef FESFM_DRIFT_FEATURES_H
#define FESFM_DRIFT_FEATURES_H

#include "cv/cv.h"
#include "kernel/layout/drift.h"

/* With centres 0 and scales 1. `cv` is bound. Check memory->failed afterwards. */
feature_layout features_make(const fesfm_cv *cv, int by_distances, arena *memory);

typedef struct feature_point {
  const fesfm_cv *cv;
  const double *x;
  double *cv_gradient; /* of the layout's room */
  double *spare; /* a number for each feature */
  double chain[2 * FESFM_MAX_CVS]; /* from a CV to its two features */
} feature_point;

void features_at(const feature_layout *f, double progress, feature_point *point, float *values);
/* After features_at: the derivatives along `direction`. */
void features_along(const feature_layout *f, const feature_point *point, const double *direction,
                    float *rates);
/* After features_at: the gradient of the sum of `weights` times the features. */
void features_pull(const feature_layout *f, const feature_point *point, const float *weights,
                   double *gradient);

#endif
