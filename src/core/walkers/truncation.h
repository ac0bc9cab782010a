/* Truncated importance sampling (Ionides, J. Comput. Graph. Stat. 17, 295), of the weight of one
 * population in one cycle.
 *
 * Where a state opens late on the path, such as the mirror image of a minimum, the weights have a
 * tail so heavy that one population can outweigh thousands. Its samples count only up to a limit,
 * which rises with the number of cycles, so that the estimate still converges. The walkers keep
 * their true weights. */
#ifndef FESFM_WALKERS_TRUNCATION_H
#define FESFM_WALKERS_TRUNCATION_H

#include "base/arena.h"
#include "base/communicator.h"

typedef struct truncation_stage {
  double count, mean, squares; /* of log Z in earlier cycles; `squares` is about the mean */
} truncation_stage;

typedef struct truncation {
  int stages, populations; /* of this rank */
  truncation_stage *history, *news;
  double *log_z; /* of this cycle, by stage and population */
  double kept, cut; /* the weight at the last stage, under and over the limit, as logarithms */
} truncation;

/* Check memory->failed afterwards. */
truncation truncation_make(int stages, int populations, arena *memory);
/* The highest log Z that counts in full at a stage. */
double truncation_limit(const truncation *c, int stage);
/* Takes in this cycle's log_z. */
void truncation_update(truncation *c, const communicator *comm);
/* The share of Z that was cut off. */
double truncation_share(const truncation *c);

#endif
