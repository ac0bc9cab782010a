/* An autoregressive normalizing flow. It turns uniform numbers into the CVs one after another, each
 * by the inverse of its distribution function given those before it. The log of that conditional
 * density is a linear spline, whose values at the knots come from a network of the earlier CVs and
 * of the progress along the path (after Mueller, McWilliams, Rousselle, Gross and Novak 2019).
 *
 * So its density is known exactly, and it is trained by likelihood, which sees the weight of each
 * basin whatever the barriers. No mass has to travel along the path. */
#ifndef FESFM_FLOW_SPLINE_FLOW_H
#define FESFM_FLOW_SPLINE_FLOW_H

#include "flow/mlp.h"
#include "surface/surface.h"

/* The knots are part of the model's format. */
enum { SPLINE_KNOTS = 64, SPLINE_PIECES = SPLINE_KNOTS - 1, SPLINE_TIMES = 64, SPLINE_BATCH = 256 };

typedef struct spline_flow {
  int dims; /* 0 if there is no flow */
  int periodic[FESFM_MAX_COMPONENTS];
  /* In the internal coordinates, ascending. The density is 0 beyond them. */
  double knots[FESFM_MAX_COMPONENTS][SPLINE_KNOTS];
  mlp networks[FESFM_MAX_COMPONENTS];
  /* The share of its samples that it misplaces, at equal steps of progress. With one time, the
   * networks are not told the progress. */
  int times;
  double misfits[SPLINE_TIMES];
} spline_flow;

/* With zeroed networks and no knots. Check memory->failed afterwards. */
void spline_flow_init(spline_flow *f, int dims, const surface *marginals, int times, arena *memory);
double spline_flow_misfit(const spline_flow *f, double progress);
/* The number of the piece that holds s, plus the share of the way through it. Beyond the knots, s
 * counts as at the end. */
double spline_place(const double *knots, double s);
/* Adds `weight` to the two knots about a place, each by its hat function. */
static inline void spline_spread(double place, double weight, float *hats) {
  const int piece = (int)place;
  hats[piece] += (float)(weight * (piece + 1 - place));
  hats[piece + 1] += (float)(weight * (place - piece));
}

/* For up to SPLINE_BATCH points at once. */
typedef struct spline_work {
  const spline_flow *flow;
  mlp_pass passes[FESFM_MAX_COMPONENTS];
  float *features; /* of each point, as far as they have been set */
  /* After spline_condition, for each point: the log density at the knots and the density itself, up
   * to a constant, and the integral of that over each piece, followed by their sum. */
  float *levels, *densities, *masses;
} spline_work;

/* Check memory->failed afterwards. */
spline_work spline_work_make(const spline_flow *f, arena *memory);
void spline_set_progress(const spline_work *w, int point, double progress);
void spline_set_cv(const spline_work *w, int point, int axis, double s);
/* The distribution of a CV at the first `count` points, given their progress and earlier CVs. */
void spline_condition(spline_work *w, int axis, int count);
/* After that: its log density, the probability below s, and the mean of each knot's hat function.
 */
double spline_log_density(const spline_work *w, int axis, int point, double s);
double spline_below(const spline_work *w, int axis, int point, double s);
void spline_mean_hats(const spline_work *w, int axis, int point, float *hats);

/* Turns SPLINE_BATCH rows of uniform numbers into samples. */
void spline_flow_draw(spline_work *w, double progress, double *rows);
/* Of up to SPLINE_BATCH rows. */
void spline_flow_log_density(spline_work *w, double progress, int count, const double *rows,
                             double *logs);

#endif
