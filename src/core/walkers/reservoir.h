/* Keeps weighted samples of the target in bounded memory. Each block has a threshold of importance.
 * A sample under it survives by chance, and is then made so much heavier that it reaches it, which
 * leaves every sum right on average (Russian roulette). A block that is full raises its threshold.
 *
 * The importance is a weight with a part of the bias left in, so that rare states are kept too. */
#ifndef FESFM_WALKERS_RESERVOIR_H
#define FESFM_WALKERS_RESERVOIR_H

#include "estimate/joint_bias.h"
#include "walkers/ensemble.h"

typedef struct reservoir_block {
  double count, threshold; /* the latter is a log; -DBL_MAX at first */
  double offered;
} reservoir_block;

typedef struct reservoir {
  int dims, capacity; /* of a block; 0 if one grid holds all CVs, and no samples are needed */
  uint32_t seed;
  joint_bias bias;
  reservoir_block blocks[MAX_POPULATIONS];
  float *rows, *spare; /* by block, as in a sample_list; a number for each row */
} reservoir;

/* Check memory->failed afterwards. */
reservoir reservoir_make(const ensemble *e, joint_bias bias, arena *memory);
/* A row of a sample_list, from the thread that has its block. */
void reservoir_offer(reservoir *r, int block, const float *row);
/* The monitored walkers of a block. `cut` comes off their log weights. */
void reservoir_take(reservoir *r, const ensemble *e, int block, double cut);
void reservoir_share(reservoir *r, const ensemble *e);
/* After that: a copy of all samples, in `memory`. */
fesfm_status reservoir_list(const reservoir *r, int blocks, arena *memory, sample_list *out);

#endif
