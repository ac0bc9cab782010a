/* A ceiling on the weight of one population in one epoch.
 *
 * Where a state opens late on the path, such as the mirror image of a minimum, the weights have a
 * tail so heavy that one population can outweigh thousands. Its records count only up to a ceiling,
 * which rises with the number of epochs, so that the estimate still converges (Ionides, J. Comput.
 * Graph. Stat. 17, 295). The walkers keep their true weights. */
#ifndef FESFM_ANNEAL_CEILING_H
#define FESFM_ANNEAL_CEILING_H

#include "base/arena.h"
#include "base/team.h"

typedef struct ceiling_stage {
  double count, mean, squares; /* of log Z in earlier epochs; `squares` is about the mean */
} ceiling_stage;

typedef struct ceiling {
  int stages, populations; /* of this member */
  ceiling_stage *history, *news;
  double *log_z; /* of this epoch, by stage and population */
  double kept, cut; /* the weight at the last stage, under and over the ceiling, as logarithms */
} ceiling;

/* Check memory->failed afterwards. */
ceiling ceiling_make(int stages, int populations, arena *memory);
/* The highest log Z that counts in full at a stage. */
double ceiling_at(const ceiling *c, int stage);
/* Takes in this epoch's log_z. */
void ceiling_update(ceiling *c, const team *t);
/* The share of Z that was cut off. */
double ceiling_cut_share(const ceiling *c);

#endif
