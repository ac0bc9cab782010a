/* The motions of all mobile atoms together that leave U1 unchanged. */
#ifndef FESFM_TARGET_SYMMETRY_H
#define FESFM_TARGET_SYMMETRY_H

#include "target/potential.h"

typedef struct symmetry {
  int shifts[3];
  int is_sure; /* nothing acts only in a part of the box, where the trials may not have been */
  int turns; /* 0; 1, about `axis`; or 3 */
  double pivot[3], axis[3];
} symmetry;

static inline int symmetry_turns_freely(const symmetry *s, int dimension) {
  return s->turns == (dimension == 3 ? 3 : 1);
}

/* By trying them. The origin is the centroid of the mobile atoms. */
fesfm_status symmetry_find(const reduced_potential *u, symmetry *out);

#endif
