#include "surface/pairs.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

static void normalise(double total, pair_histogram *h) {
  double rows[PAIR_BINS] = {0}, columns[PAIR_BINS] = {0};
  for (int i = 0; i < PAIR_BINS; i++)
    for (int j = 0; j < PAIR_BINS; j++) {
      rows[i] += h->shares[i][j] /= total;
      columns[j] += h->shares[i][j];
    }
  for (int i = 0; i < PAIR_BINS; i++)
    for (int j = 0; j < PAIR_BINS; j++)
      if (h->shares[i][j] > LEAST_HAT)
        h->information += h->shares[i][j] * log(h->shares[i][j] / (rows[i] * columns[j]));
}

pair_histogram *pairs_count(const sample_list *samples, const double *weights, unsigned blocks,
                            const surface *marginals, arena *memory) {
  const int dims = samples->dims;
  pair_histogram *all = NEW(memory, pair_histogram, pair_count(dims));
  cv_range ranges[MAX_MARGINALS];
  double total = 0;
  if (!all) return NULL;
  for (int a = 0; a < dims; a++) ranges[a] = surface_extent(marginals + a, 1, RELEVANT_KT);
  for (int i = 0; i < samples->count; i++) {
    if (!(blocks >> sample_block(samples, i) & 1)) continue;
    int bins[MAX_MARGINALS];
    pair_histogram *h = all;
    total += weights[i];
    for (int a = 0; a < dims; a++) {
      const double low = ranges[a].low[0], s = sample_row(samples, i)[SAMPLE_S + a];
      bins[a] = (int)clamp((s - low) / (ranges[a].high[0] - low) * PAIR_BINS, 0, PAIR_BINS - 1);
      for (int b = 0; b < a; b++) h++->shares[bins[b]][bins[a]] += weights[i];
    }
  }
  for (int a = 0, k = 0; a < dims; a++)
    for (int b = 0; b < a; b++, k++) {
      all[k].first = b;
      all[k].second = a;
      if (total > 0) normalise(total, &all[k]);
    }
  return all;
}

double pairs_distance(const pair_histogram *a, const pair_histogram *b,
                      const pair_histogram *a_guide, const pair_histogram *b_guide) {
  double sum = 0;
  for (int i = 0; i < PAIR_BINS; i++)
    for (int j = 0; j < PAIR_BINS; j++)
      sum += a_guide->shares[i][j] > b_guide->shares[i][j] ? a->shares[i][j] - b->shares[i][j] : 0;
  return sum;
}

static int by_information(const void *a, const void *b) {
  const pair_histogram *first = a, *second = b;
  const double gap = second->information - first->information;
  return gap != 0 ? (gap > 0) - (gap < 0)
                  : (first->first - second->first) * MAX_MARGINALS + first->second - second->second;
}

/* Noise adds twice as much to the information of half the samples. */
fesfm_status pairs_rank(const sample_list *samples, const surface *marginals, arena *memory,
                        pair_histogram **ranked) {
  SCRATCH(scratch);
  enum { EVEN_BLOCKS = 0x55555555 };
  const double *weights = sample_weights(samples, &scratch);
  if (!weights) return OUT_OF_MEMORY();
  const pair_histogram *even = pairs_count(samples, weights, EVEN_BLOCKS, marginals, &scratch),
                       *odd = pairs_count(samples, weights, ~EVEN_BLOCKS, marginals, &scratch);
  pair_histogram *all = *ranked = pairs_count(samples, weights, ~0U, marginals, memory);
  if (!even || !odd || !all) return OUT_OF_MEMORY();
  for (int k = 0; k < pair_count(samples->dims); k++)
    all[k].information =
        fmax(0, 2 * all[k].information - (even[k].information + odd[k].information) / 2);
  qsort(all, (size_t)pair_count(samples->dims), sizeof *all, by_information);
  return FESFM_OK;
}
