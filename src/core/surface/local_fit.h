/* The mean of a quantity at given CVs, by local regression. Each node of a grid has a parabola,
 * fitted to the samples around it with the weights of a hat function. The same weights blend the
 * parabolas. */
#ifndef FESFM_SURFACE_LOCAL_FIT_H
#define FESFM_SURFACE_LOCAL_FIT_H

#include "surface/jackknife.h"
#include "surface/surface.h"
#include "tuning/parameters.h"

enum { FIT_BLOCKS = MAX_POPULATIONS, MOST_FIT_TERMS = 10, MOST_CORNERS = 1 << FESFM_MAX_CVS };

/* 1, the offsets from the node, and their products. */
static inline int fit_terms(int dims) { return (dims + 1) * (dims + 2) / 2; }

typedef struct fit_point {
  double s[FESFM_MAX_CVS], weight, value;
  int block;
} fit_point;

typedef struct local_fit {
  cv_grid nodes; /* a node is the centre of a cell */
  double offset; /* is added to the parabolas, which have single precision */
  double systematic; /* the error of resolution */
  float *terms; /* nodes x (the parabola, then its jackknife deviations) x terms */
  unsigned char *is_known; /* of each node: enough blocks have samples there */
} local_fit;

static inline size_t local_fit_size(const local_fit *fit) {
  return (size_t)grid_size(&fit->nodes) * (1 + FIT_BLOCKS) * fit_terms(fit->nodes.dims);
}

/* A node next to a point, with the hat function and the terms there. */
typedef struct fit_corner {
  int node;
  double weight, terms[MOST_FIT_TERMS];
} fit_corner;

/* Returns how many there are: none off the grid. */
int local_fit_corners(const cv_grid *nodes, const double *s, fit_corner *corners);
/* NaN where there are too few samples. Of the deviations, it fills those from `first` to before
 * `end`. */
double local_fit_at(const local_fit *fit, const double *s, int first, int end, jackknife *noise);
/* Makes the arrays for its nodes. */
fesfm_status local_fit_allocate(local_fit *fit, arena *memory);
/* On the nodes that `fit` has. */
fesfm_status local_fit_solve(const fit_point *points, int count, arena *memory, local_fit *fit);
/* On nodes that are chosen by how well a fit foretells each block from the others. Points without
 * weight are passed over. */
fesfm_status local_fit_make(const fit_point *points, int count, const surface *f, arena *memory,
                            local_fit *fit);

#endif
