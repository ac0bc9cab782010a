/* The NETS loss: the mean square of dU/dp + b . grad U - div b + c.
 *
 * div b is Hutchinson's estimate z . (b(x + h z) - b(x - h z)) / 2h. Squaring it would punish its
 * noise, so the loss is the product of two residuals with independent z. */
#ifndef FESFM_DRIFT_NETS_H
#define FESFM_DRIFT_NETS_H

#include "drift/drift.h"

enum { NETS_BATCH = 128 };

typedef struct nets_sample {
  const double *x, *gradient; /* of U */
  double progress, rate; /* the latter is dU/dp + c */
} nets_sample;

typedef struct nets_work {
  drift_work points; /* four for each sample */
  double *x, *probe, *direction;
  nets_sample batch[NETS_BATCH];
  double residuals[NETS_BATCH];
} nets_work;

/* Check memory->failed afterwards. */
void nets_work_init(nets_work *work, const drift *d, arena *memory);
/* The mean over work->batch. Leaves the pass ready for mlp_backward. */
double nets_loss(const drift *d, nets_work *work, random_stream *stream);

#endif
