/* Trains a spline flow by maximum likelihood. Each CV's network is a problem of its own. */
#ifndef FESFM_FLOW_SPLINE_TRAINING_H
#define FESFM_FLOW_SPLINE_TRAINING_H

#include "flow/spline_flow.h"
#include "surface/sample_list.h"

/* Sets the progress and the earlier CVs of a point of `w`, and adds to `hats` the means that the
 * hat functions of CV `axis` should have there. The likelihood needs no more of the data, so those
 * may come from one sample or from a whole row of a grid. `uniform` picks the point. */
typedef void (*example_function)(const void *source, int axis, double uniform, const spline_work *w,
                                 int point, float *hats);

typedef struct spline_lesson {
  example_function example;
  const void *source;
  int batch, steps;
  double rate; /* the first of Adam */
  double decay; /* the weights shrink by this times the rate in each step (Loshchilov and Hutter
                   2019) */
  uint32_t seed;
} spline_lesson;

/* From the probabilities of SPLINE_SKETCH equal cells between `low` and `high`. */
void spline_place_knots(double low, double high, const double *probabilities, double *knots);
/* Makes the CV independent of all else, with these means of its hat functions. */
void spline_set_marginal(spline_work *w, int axis, const float *hats, uint32_t seed, mlp *network);
/* Goes on from there. */
fesfm_status spline_train(spline_work *w, int axis, spline_lesson lesson, mlp *network);

/* A flow for all times of a surface, in `memory`. The training is cut to suit the `work` of
 * the job, in pair terms. It has no CVs if the surface is empty. */
fesfm_status spline_flow_of_surface(const surface *known, double work, uint32_t seed, arena *memory,
                                    spline_flow *out);

/* Likewise for the target, from samples and the surface of each CV. Some blocks are left out of the
 * training, and judge it. It has no CVs if the samples are too few. */
fesfm_status spline_flow_of_samples(const sample_list *samples, const surface *marginals,
                                    double work, int threads, uint32_t seed, arena *memory,
                                    spline_flow *out);

#endif
