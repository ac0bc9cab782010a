/* Sums of samples on a grid of nodes, in blocks. A sample is shared among the nodes around it by
 * hat functions K, so the sums can be merged and coarsened without loss. */
#ifndef FESFM_ESTIMATE_HISTOGRAM_H
#define FESFM_ESTIMATE_HISTOGRAM_H

#include "surface/grid.h"
#include "tuning/parameters.h"

/* Each gives samples whose mean at fixed s is grad G, under any bias V.
 *   score matching (Hyvarinen 2005):  grad K / K - grad V + m'/m
 *   momentum (Darve, Rodriguez-Gomez and Pohorille 2008):  -dp/dt - grad V + m'/m
 *   mean force:  D, as in kernel/mean_force.h */
typedef enum estimator { BY_SCORE, BY_MOMENTUM, BY_FORCE, ESTIMATORS } estimator;

typedef struct sample {
  double s[FESFM_MAX_CVS];
  double slopes[ESTIMATORS][FESFM_MAX_CVS]; /* that of the score lacks its first term */
} sample;

/* What else is summed over a block. */
typedef struct block_notes {
  double samples, passes;
  double work; /* that renewals of the bias have done */
  double kinetic, freedom; /* twice the kinetic energy, and its degrees of freedom */
} block_notes;

/* A node's row is its count, and the sums of each estimator. In the totals, the sum of the
 * samples' offsets from the node follows. */
typedef struct histogram {
  arena memory;
  cv_grid grid; /* a node is the centre of a cell */
  cv_range seen;
  int width, total_width;
  int lanes, open; /* block b is of lane b % lanes; those from `open` on are being filled */
  double *blocks[BLOCKS], *totals;
  block_notes notes[BLOCKS];
} histogram;

static inline int node_offset(int dims, int e) { return 1 + e * dims; }

/* `h` starts as zeros. Free h->memory after a failure too. */
fesfm_status histogram_init(histogram *h, int dims, int lanes);
/* Lays the nodes about a first sample, a `resolution` apart or less, so that doubling will fit them
 * to `limits` where these are finite. Periodic transforms are covered whole. */
void histogram_place(histogram *h, const cv_transform *transforms, const cv_range *limits,
                     const double *resolution, const double *s);
/* Moves and coarsens the nodes as needed. */
fesfm_status histogram_add(histogram *h, int lane, const sample *one);
/* Opens new blocks if the present ones are full. */
void histogram_turn(histogram *h);
/* The first block of it. */
static inline int histogram_later_half(const histogram *h) {
  return (h->open + h->lanes) / 2 / h->lanes * h->lanes;
}
/* The sum over the blocks from `first` on. */
block_notes histogram_notes(const histogram *h, int first);
/* One cell over all that the samples have reached, a node wide at least. */
cv_grid histogram_box(const histogram *h);
/* The samples within EDGE_SHARE of the lower (0) or upper (1) end of an axis, over those in the
 * next such zone. */
double histogram_pile_up(const histogram *h, int axis, int end);
/* For each node, a bit for each block with samples nearby: within COVERAGE_RADIUS, or within the
 * `pace` of a CV if that is more. NULL without memory. */
unsigned *histogram_visitors(const histogram *h, const double *pace, arena *memory);

#endif
