#include "surface/states.h"

#include <stdlib.h>

#include "base/error.h"
#include "surface/flood.h"

/* A state has a digit for each CV: the cell at the bottom of its basin. */
typedef struct tally {
  short bottoms[FESFM_MAX_COMPONENTS];
  int block;
  double weight;
} tally;

typedef struct state_sums {
  const tally *first;
  double total, blocks[MAX_POPULATIONS];
} state_sums;

static int by_state(const void *a, const void *b) {
  const tally *first = a, *second = b;
  for (int k = 0; k < FESFM_MAX_COMPONENTS; k++)
    if (first->bottoms[k] != second->bottoms[k]) return first->bottoms[k] - second->bottoms[k];
  return 0;
}

static fesfm_status find_basins(const sample_list *samples, int cv, const surface *marginal,
                                tally *tallies) {
  SCRATCH(scratch);
  const window_fes *last = surface_last(marginal);
  const cv_grid *grid = &last->field.grid;
  double *heights = NEW(&scratch, double, grid_size(grid));
  flood pools;
  if (!heights) return OUT_OF_MEMORY();
  for (int cell = 0; cell < grid_size(grid); cell++)
    heights[cell] = window_height(last, marginal->transforms, cell);
  TRY(flood_make(grid, heights, &scratch, &pools));
  flood_basins(&pools);
  for (int i = 0; i < samples->count; i++) {
    const int cell = grid_locate(grid, (double[]){sample_row(samples, i)[SAMPLE_S + cv]});
    tallies[i].bottoms[cv] = (short)flood_pool(&pools, cell < 0 ? 0 : cell);
  }
  return FESFM_OK;
}

/* Keeps the list in order. */
static void offer(const state_sums *next, state_sums *best, int *count) {
  int k = *count;
  for (; k > 0 && best[k - 1].total < next->total; k--)
    if (k < LISTED_STATES) best[k] = best[k - 1];
  if (k < LISTED_STATES) best[k] = *next;
  *count += *count < LISTED_STATES;
}

fesfm_status states_find(const sample_list *samples, const surface *marginals, joint_state *states,
                         int *count, int *total) {
  SCRATCH(scratch);
  const double *weights = sample_weights(samples, &scratch);
  tally *tallies = NEW(&scratch, tally, samples->count + 1), *end = tallies + samples->count;
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < samples->count; i++)
    tallies[i] = (tally){.block = sample_block(samples, i), .weight = weights[i]};
  for (int a = 0; a < samples->dims; a++) TRY(find_basins(samples, a, marginals + a, tallies));
  qsort(tallies, (size_t)samples->count, sizeof *tallies, by_state);
  state_sums best[LISTED_STATES];
  *count = *total = 0;
  for (const tally *t = tallies; t < end; ++*total) {
    state_sums next = {.first = t};
    for (; t < end && by_state(t, next.first) == 0; t++) {
      next.total += t->weight;
      next.blocks[t->block] += t->weight;
    }
    offer(&next, best, count);
  }
  for (int k = 0; k < *count; k++) {
    states[k].probability = best[k].total;
    states[k].free_energy =
        sample_difference(samples->blocks, best->blocks, best[k].blocks, &states[k].error);
    for (int a = 0; a < samples->dims; a++) {
      double s[FESFM_MAX_CVS];
      grid_centre(&surface_last(marginals + a)->field.grid, best[k].first->bottoms[a], s);
      states[k].bottoms[a] = transform_value(marginals[a].transforms, *s);
    }
  }
  return FESFM_OK;
}
