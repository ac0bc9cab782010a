/* Samples of the CVs. */
#ifndef FESFM_MODEL_SAMPLER_H
#define FESFM_MODEL_SAMPLER_H

#include "model/model.h"
#include "surface/density.h"

struct fesfm_sampler {
  arena memory;
  const fesfm_model *model;
  double time;
  fesfm_method method;
  double progress;
  full_model_work *full; /* for the full flow */
  struct spline_drawer *spline; /* for the spline flow */
  uint32_t seed;
  density source; /* the prior for the paper's flow, else the surface at `time` */
  int nodes; /* of the flow's map, along each axis of the source's range */
  double *map; /* where each node ends up */
  double misfit;
};

#endif
