/* The NETS loss: the mean square of dU/dp + b . grad U - div b + c.
 *
 * div b is z . (b(x + h z) - b(x - h z)) / 2h along the gradient of the first CV, plus Hutchinson's
 * estimate of that form for all other directions. Squaring it would punish its noise, so the loss
 * is the product of two residuals with independent z. */
#ifndef FESFM_DRIFT_NETS_H
#define FESFM_DRIFT_NETS_H

#include "drift/drift.h"
#include "flow/last_layer.h"

enum { NETS_BATCH = 96, NETS_POINTS = 6, NETS_ROWS = NETS_BATCH * NETS_POINTS };

typedef struct nets_sample {
  const double *x, *gradient; /* of U */
  double progress, rate; /* the latter is dU/dp + c */
} nets_sample;

typedef struct nets_work {
  drift_work points; /* of each sample: a pair along the CV, and one for each z */
  double *x, *axis, *probe, *direction;
  nets_sample batch[NETS_BATCH];
  double residuals[NETS_BATCH][2];
} nets_work;

/* Check memory->failed afterwards. */
void nets_work_init(nets_work *work, const drift *d, arena *memory);
/* The mean over work->batch. Leaves the pass ready for mlp_backward. */
double nets_loss(const drift *d, nets_work *work, random_stream *stream);
/* After nets_loss: adds the batch to equations for the last layer, followed by the coefficients of
 * Chebyshev polynomials for a change of c. */
void nets_equations(const drift *d, const nets_work *work, const normal_equations *e);

#endif
