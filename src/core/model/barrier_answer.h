/* The barrier between the basins of two points, as the user gets it. */
#ifndef FESFM_MODEL_BARRIER_ANSWER_H
#define FESFM_MODEL_BARRIER_ANSWER_H

#include "model/view.h"
#include "surface/barrier.h"

struct fesfm_barrier {
  arena memory;
  const fesfm_surface *surface;
  int is_pmf; /* as the surface then was */
  struct table table;
  table_point *points; /* of the path */
  int count, pass;
  fesfm_answer height;
};

/* Adds to its warnings, and to its error what the jackknife does not see. */
fesfm_status barrier_check(fesfm_barrier *b, const barrier *found);

#endif
