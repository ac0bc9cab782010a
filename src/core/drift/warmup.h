/* The warm-up: trains a drift on the walkers of a tuned protocol, and then moves them by it.
 *
 * The walkers follow the flattened path, so their drift is trained for that. NETS-P needs one for
 * the plain path, which is trained on the same walkers. Without a bias the two are one. */
#ifndef FESFM_DRIFT_WARMUP_H
#define FESFM_DRIFT_WARMUP_H

#include "drift/drift.h"
#include "walkers/protocol.h"

enum { DRIFT_BIASED, DRIFT_PLAIN, DRIFTS };

typedef struct warmup {
  arena memory;
  int ready;
  double gain; /* the effective sample size with the drift, over that without it */
  struct protocol *protocol;
  struct ensemble *ensemble;
  drift drifts[DRIFTS];
  double epsilon; /* as in the options */
  int freedom; /* the number of directions in which the walkers move */
  double *spreading; /* the mean of div b / freedom, at each stage */
} warmup;

/* Sets `w` up with drifts of 0. It starts as zeros; free it after a failure too. */
fesfm_status warmup_init(warmup *w, protocol *p, ensemble *e, double epsilon);
/* That, and then the training. */
fesfm_status warmup_run(warmup *w, protocol *p, ensemble *e, const fesfm_job_options *options);
/* Leaves zeros. */
void warmup_free(warmup *w);

/* protocol_run, under the drift as it now is. */
fesfm_status warmup_anneal(const warmup *w, uint32_t number, cycle_hooks hooks);

#endif
