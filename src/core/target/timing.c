/* Which engine is faster on this machine, for these walkers. */
#include <omp.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "target/engine.h"
#include "tuning/parameters.h"

/* The first try is not timed, since it makes the lists. The least of the others is the one that
 * nothing has disturbed. */
static double note_try(double least, double start, int attempt) {
  return attempt > 0 ? fmin(least, omp_get_wtime() - start) : INFINITY;
}

fesfm_status engine_lead(const force_engine *engine, const reduced_potential *u,
                         const fesfm_job_options *o, int count, const double *x, double *lead) {
  SCRATCH(scratch);
  const backend *kernels = engine->kernels;
  const int filled = int_min(count, kernels->lanes);
  double *energies = NEW(&scratch, double, filled), seconds[2] = {0},
         *gradient = NEW(&scratch, double, 3 * engine->plan.atoms);
  void *work = arena_alloc(&scratch, 1, kernels->workspace(&engine->plan));
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int attempt = 0; attempt <= TIMED_TRIES; attempt++) {
    double start = omp_get_wtime();
    kernels->target(&engine->plan, filled, x, energies, NULL, TIMED_FORCES, work);
    seconds[0] = note_try(seconds[0], start, attempt);
    start = omp_get_wtime();
    for (int k = 0; k < TIMED_FORCES; k++) potential_energy(u, x, gradient);
    seconds[1] = note_try(seconds[1], start, attempt);
  }
  comm_max(&engine->comm, seconds, 2);
  const double at_once = (double)kernels->lanes * o->threads * engine->comm.ranks;
  *lead = at_once / int_max(o->team.groups, 1) * seconds[1] / fmax(seconds[0], 1e-9);
  return FESFM_OK;
}
