/* Samples of the CVs. */
#ifndef FESFM_SAMPLE_SAMPLER_H
#define FESFM_SAMPLE_SAMPLER_H

#include "job/model.h"
#include "sample/density.h"

struct fesfm_sampler {
  arena memory;
  const fesfm_model *model;
  double time;
  fesfm_method method;
  double progress;
  whole_work *whole; /* for the full flow */
  uint32_t seed;
  density source; /* the prior for the bare flow, else the surface at `time` */
  int nodes; /* of the flow's map, along each axis of the source's range */
  double *map; /* where each node ends up */
  double misfit;
};

#endif
