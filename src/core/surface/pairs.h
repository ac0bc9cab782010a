/* Coarse histograms of every two CVs, from samples. */
#ifndef FESFM_SURFACE_PAIRS_H
#define FESFM_SURFACE_PAIRS_H

#include "surface/sample_list.h"

enum { MAX_PAIRS = FESFM_MAX_COMPONENTS * (FESFM_MAX_COMPONENTS - 1) / 2 };

typedef struct pair_histogram {
  int first, second;
  double shares[PAIR_BINS][PAIR_BINS]; /* they add up to 1 */
  double information; /* the mutual information, in nats */
} pair_histogram;

static inline int pair_count(int dims) { return dims * (dims - 1) / 2; }
/* Of the samples in the blocks whose bits are set. The bins span what each marginal has under
 * RELEVANT_KT. NULL for lack of memory. */
pair_histogram *pairs_count(const sample_list *samples, const double *weights, unsigned blocks,
                            const surface *marginals, arena *memory);
/* The total variation distance between two distributions, from two independent histograms of each.
 * The guides tell in which bins the first has too much, and the others how much, so their noise
 * adds nothing on average. */
double pairs_distance(const pair_histogram *a, const pair_histogram *b,
                      const pair_histogram *a_guide, const pair_histogram *b_guide);
/* Those of all samples, the most coupled first. What noise adds to the information is taken off. */
fesfm_status pairs_rank(const sample_list *samples, const surface *marginals, arena *memory,
                        pair_histogram **ranked);

#endif
