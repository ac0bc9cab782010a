/* Finds walkers whose molecule or cluster has come apart. */
#ifndef FESFM_WALKERS_FRAGMENTS_H
#define FESFM_WALKERS_FRAGMENTS_H

#include "surface/surface.h"
#include "walkers/ensemble.h"

/* Fails if a monitored walker has, other than by the push of the bias. */
fesfm_status fragments_check(const ensemble *e, const surface *known);

#endif
