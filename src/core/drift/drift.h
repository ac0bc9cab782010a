/* The full-space drift dx/dp = b(x, p), as the gradient of a network of features. */
#ifndef FESFM_DRIFT_DRIFT_H
#define FESFM_DRIFT_DRIFT_H

#include "drift/features.h"
#include "flow/mlp.h"

typedef struct drift {
  const fesfm_cv *cv; /* bound */
  feature_layout features;
  mlp network;
  double size; /* the potential of b is this times the network's output */
  int pinned[3];
} drift;

/* With a zeroed network. Check memory->failed afterwards. */
drift drift_make(const fesfm_cv *cv, int by_distances, const int *pinned, arena *memory);
/* Between drifts of the same shape. */
void drift_assign(drift *to, const drift *from);

/* For the kernels. It points into `d` and `memory`. Check memory->failed afterwards. */
drift_layout drift_pack(const drift *d, arena *memory);

/* Room for one thread to work on up to `batch` configurations. */
typedef struct drift_work {
  mlp_pass pass;
  feature_point *points;
} drift_work;

/* Check memory->failed afterwards. */
drift_work drift_work_make(const drift *d, int batch, int tangents, arena *memory);
/* b at `count` configurations. */
void drift_evaluate(const drift *d, drift_work *work, int count, const double *x, double progress,
                    double *b);

#endif
