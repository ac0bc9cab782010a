/* The monitored walkers of one rollout along the path, with what the NETS loss needs of them. */
#ifndef FESFM_DRIFT_BUFFER_H
#define FESFM_DRIFT_BUFFER_H

#include "drift/nets.h"
#include "drift/warmup.h"

/* Samples are ordered by stage, population and walker. */
typedef struct buffer {
  warmup *owner;
  int stages, every, taken, across; /* those kept; their spacing; walkers of a population; of all */
  double *x, *gradients[DRIFTS], *energies[DRIFTS], *rates[DRIFTS];
  double *offsets[DRIFTS]; /* c at each stage */
  double *cumulative[DRIFTS]; /* of the weights within each stage */
  void *works[MAX_POPULATIONS]; /* for the back end */
} buffer;

/* The arrays are made in `memory`. */
fesfm_status buffer_init(buffer *b, warmup *w, arena *memory);
/* Anneals once, under the present drift. */
fesfm_status buffer_fill(buffer *b, uint32_t pass);
/* A sample of a stage, by its weight. Returns 0 if the stage has none. */
int buffer_draw(const buffer *b, int kind, int stage, random_stream *stream, nets_sample *sample);

#endif
