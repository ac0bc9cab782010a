/* A trial near the start proves nothing about where the walkers go. So all through a job some of
 * them are put to the caller's own forces, and the last of those are kept with their energies. */
#ifndef FESFM_WALKERS_AUDIT_H
#define FESFM_WALKERS_AUDIT_H

#include "walkers/ensemble.h"

enum { AUDIT_ENERGY, AUDIT_IS_HOT, AUDIT_X }; /* a row of what is kept */

typedef struct audit {
  arena memory;
  size_t width;
  int capacity, count, next; /* the rows are a ring */
  double *rows;
  fesfm_inspection inspect; /* or NULL */
  void *context;
} audit;

/* `a` starts as zeros. Free a->memory after a failure too. */
fesfm_status audit_init(audit *a, int atoms);
int audit_is_due(int64_t cycles);
/* With all ranks. Fails if the system has no equilibrium, if a formula has no value nearby, or if
 * the caller objects. `*engine_holds` becomes 0 if the batched engine differs from the caller's;
 * then fesfm_last_error() says how. */
fesfm_status audit_run(audit *a, const ensemble *e, int64_t cycles, int *engine_holds);
/* `*is_same` becomes 0 if a kept configuration has another energy now. */
fesfm_status audit_recheck(const audit *a, const reduced_potential *u, int *is_same);

#endif
