/* What the networks learn from. The paper's loss depends on the samples only through the means of
 * D and dU/dt at each (y, t), and those are the derivatives of the surface. So the networks are fit
 * at points of the surface, whatever the number of samples behind it. */
#ifndef FESFM_FLOW_TRAINING_SET_H
#define FESFM_FLOW_TRAINING_SET_H

#include "flow/flow.h"

typedef struct training_point {
  double s[FESFM_MAX_CVS], progress;
  double slope[FESFM_MAX_CVS], rate; /* dG/ds and dG/dp */
  double jacobian_slope[FESFM_MAX_CVS];
} training_point;

typedef struct training_set {
  int count;
  training_point *list;
} training_set;

/* Draws up to `count` training points from this power of the density. The list is made in `memory`.
 */
fesfm_status training_set_draw(const surface *known, int count, double power, arena *memory,
                               training_set *out);
void training_set_fit_axes(const surface *known, const training_set *drawn, flow *f);

#endif
