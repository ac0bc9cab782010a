/* The paper's loss, l1 + l2, less its constant: the variances of D and dU/dt at fixed (y, t). */
#ifndef FESFM_FLOW_LOSS_H
#define FESFM_FLOW_LOSS_H

#include "flow/training_set.h"

enum { LOSS_BATCH = 128 };

typedef struct loss_work {
  mlp_pass passes[FLOW_NETWORKS];
  const training_point *batch[LOSS_BATCH];
  /* The residual is rate + c + sum over axes of by_value * n + by_slope * dn/ds, for u's
   * output n. */
  float by_value[LOSS_BATCH][FESFM_MAX_CVS], by_slope[LOSS_BATCH][FESFM_MAX_CVS],
      residual[LOSS_BATCH];
} loss_work;

typedef struct losses {
  double mean_force, transport;
} losses;

/* Check memory->failed afterwards. */
void loss_work_init(loss_work *work, const flow *f, arena *memory);
/* The means over work->batch. Leaves each pass ready for mlp_backward. v is a constant in the
 * transport term: there it would trade being right for being convenient. */
losses loss_evaluate(const flow *f, loss_work *work);

#endif
