/* The reduced flow ds/dp = u(s, p), in the internal coordinates s and the progress p.
 *
 * With v = grad G, it carries the density m exp(-G) if
 *
 *   dG/dp + u . (v - m'/m) - div u + c = 0.
 *
 * G is normalised by the weights' estimate of Z, so c is what remains of d log Z / dp. */
#ifndef FESFM_FLOW_FLOW_H
#define FESFM_FLOW_FLOW_H

#include "flow/mlp.h"
#include "surface/surface.h"

enum { FLOW_U, FLOW_V, FLOW_C, FLOW_NETWORKS };

/* How an axis looks to the networks. */
typedef struct flow_axis {
  double low, high; /* u vanishes at these ends, unless the axis is periodic */
  double centre, width;
} flow_axis;

typedef struct flow {
  int dims, periodic[FESFM_MAX_CVS];
  flow_axis axes[FESFM_MAX_CVS];
  mlp networks[FLOW_NETWORKS];
} flow;

/* With zeroed networks. Check memory->failed afterwards. */
flow flow_make(int dims, const cv_transform *transforms, arena *memory);
/* Fills row `row` of the input of u or v, and of each tangent that the pass has. */
void flow_input(const flow *f, const double *s, double progress, const mlp_pass *pass, int row);
/* u along an axis is this times the network's output. Gives its derivative as `slope`. */
double flow_envelope(const flow *f, int axis, double s, double *slope);

/* Carries `count` rows of s from progress 0, by Runge-Kutta steps. Periodic ones are
 * not wrapped. */
fesfm_status flow_carry(const flow *f, double progress, int steps, int64_t count, double *s);

#endif
