/* What kernel/move.h reads. The host fills it once, for any processor. Energies are in kT, and
 * masses are 1. */
#ifndef FESFM_KERNEL_LAYOUT_MOVE_H
#define FESFM_KERNEL_LAYOUT_MOVE_H

#include "kernel/layout/cv.h"
#include "kernel/layout/field.h"
#include "kernel/layout/force.h"
#include "kernel/layout/prior.h"
#include "kernel/layout/rigid.h"

/* Returns U1 at `x` and fills its gradient. */
typedef double (*target_function)(const void *context, const double *x, double *gradient);

/* All that stays the same through a job. */
typedef struct move_plan {
  int atoms;
  fesfm_box box;
  const float *mobile; /* 1 or 0 for each coordinate */
  int pinned[3]; /* nothing depends on the centroid along this axis, so it is kept still */
  cluster_list clusters;
  int sample_interval; /* steps between samples: the next step says little that is new */
  int inner_steps; /* that the stiff terms take in each step, if more than 1 */
  int is_large; /* so that jumps of the energy at cutoffs add up */
  int is_bulk; /* large, periodic along all axes, and without bonds */
  cv_layout cv;
  prior_layout prior;
  force_layout force;
  target_function target; /* in place of `force`, on the double-precision back end */
  target_function push; /* likewise, where only the gradient is wanted */
  int (*stops)(const void *context); /* is asked at each step, on the host, where a move is long */
  const void *context;
} move_plan;

/* One trajectory on U = (1 - t) U0 + t U1 + (1 - blend) bias[0] + blend bias[1]. */
typedef struct move_stage {
  double t, blend, step;
  int length;
  int switching; /* U differs from that of the last move, and the weights take the work */
  const cv_field *bias[2]; /* a field for each marginal; NULL for none */
  int sampled; /* the bias whose ensemble the samples are weighted to, or -1 for no samples */
  double sample_t;
  double heat; /* without samples: the log of the factor by which it may heat up midway */
  double recall; /* the share that earlier moves keep in a walker's acceptance */
  double weight_limit; /* what a population's log Z has above this comes off its samples */
  int evens_weights; /* it is resampled afterwards, however alike its weights are */
  bias_shares shares;
} move_stage;

/* One step of drift and diffusion, from one stage to the next. */
typedef struct transport_step {
  move_stage from, to;
  double progress, dp; /* midway; between them */
  double h, log_q; /* as in transport.h */
  int freedom; /* the number of directions in which the walkers move */
} transport_step;

#endif
