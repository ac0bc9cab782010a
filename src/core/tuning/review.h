/* Judges a protocol by what its walkers saw. */
#ifndef FESFM_TUNING_REVIEW_H
#define FESFM_TUNING_REVIEW_H

#include "walkers/protocol.h"

typedef struct review {
  struct path_statistics path_statistics; /* for a better protocol */
  double statistic; /* the worst shortcoming, scaled so that under 1 is good */
  const char *reason; /* its name */
  double bias_statistic; /* the only one that can hide a state; the others cost time */
} review;

/* `known` is the estimate from the protocol's records, `noise` its error, and `z_scatter` the mean
 * of the ensemble's over its epochs. The sightings are made in `memory`. */
fesfm_status review_protocol(const protocol *p, const ensemble *c, const surface *known,
                             double noise, double z_scatter, arena *memory, review *out);

#endif
