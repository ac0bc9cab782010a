/* From the samples of a protocol to a surface. */
#ifndef FESFM_WALKERS_ESTIMATE_H
#define FESFM_WALKERS_ESTIMATE_H

#include "estimate/window_fit.h"
#include "walkers/effort.h"
#include "walkers/protocol.h"

/* The jackknife blocks of a window, summed over the ranks. They are made in `memory`. */
fesfm_status protocol_pool(const protocol *p, const ensemble *e, int window, arena *memory,
                           accumulator *blocks);
/* An empty surface for each marginal, on the protocol's grids. Free their memory after a failure
 * too. */
fesfm_status protocol_surface(const protocol *p, const ensemble *e, surface *out);

typedef struct estimate_request {
  int marginal;
  effort how;
  int threads;
  double target_share; /* as in prepared_prior */
  double height; /* as in a surface */
} estimate_request;

/* `quality` is that of the last window. What is not worked out anew is kept. */
fesfm_status protocol_estimate(const protocol *p, const ensemble *e, estimate_request request,
                               window_quality *quality, surface *out);

#endif
