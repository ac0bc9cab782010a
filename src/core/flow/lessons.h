/* What the networks learn from. The paper's loss depends on the records only through the means of
 * D and dU/dt at each (y, t), and those are the derivatives of the surface. So the networks are fit
 * at points of the surface, whatever the number of records behind it. */
#ifndef FESFM_FLOW_LESSONS_H
#define FESFM_FLOW_LESSONS_H

#include "flow/flow.h"

typedef struct lesson {
  double s[FESFM_MAX_CVS], progress;
  double slope[FESFM_MAX_CVS], rate; /* dG/ds and dG/dp */
  double measure_slope[FESFM_MAX_CVS];
} lesson;

typedef struct lessons {
  int count;
  lesson *list;
} lessons;

/* Draws up to `count` lessons from this power of the density. The list is made in `memory`. */
fesfm_status lessons_draw(const surface *known, int count, double power, arena *memory,
                          lessons *out);
void lessons_fit_axes(const surface *known, const lessons *drawn, flow *f);

#endif
