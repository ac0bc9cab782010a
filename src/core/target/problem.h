/* What a job samples, in reduced units: energies in kT, and lengths in units of the distance that
 * a typical coordinate moves for kT. So no choice of units reaches the rest of the code. */
#ifndef FESFM_TARGET_PROBLEM_H
#define FESFM_TARGET_PROBLEM_H

#include "backend/backend.h"
#include "base/communicator.h"
#include "base/words.h"
#include "cv/cv.h"

/* The motions of all mobile atoms together that leave U1 unchanged. */
typedef struct symmetry {
  int shifts[3];
  int turns; /* 0; 1, about `axis`; or 3 */
  double pivot[3], axis[3];
} symmetry;

typedef struct problem {
  arena memory;
  fesfm_job_options options; /* without the strings and the terms */
  double kt, unit, origin[3]; /* the caller's x = origin + unit x */
  double start_energy;
  double energy_offset; /* a constant part of U1 that the engine leaves out */
  fesfm_system *system;
  fesfm_cv *cv;
  struct symmetry symmetry;
  int torsion_count, *torsions; /* one about each bond whose turning makes a difference */
  move_plan plan;
  const backend *engine, *vectors; /* moves the walkers; serves the networks */
  const fesfm_device *device; /* moves them instead; or NULL */
  struct communicator comm;
  double *caller_x, *caller_force;
} problem;

/* `p` starts as zeros. Free it after a failure too. */
fesfm_status problem_init(problem *p, const fesfm_system *system, const fesfm_cv *cv,
                          const fesfm_job_options *options);
void problem_free(problem *p);
#define problem_log(p, ...) words_log((p)->options.log, (p)->options.context, __VA_ARGS__)

/* U1 by the caller's function, or infinity. Fills the gradient, which is 0 where nothing moves.
 * `p` is the problem. */
double problem_energy(void *p, const double *x, double *gradient);
/* Likewise, but a finite U1 may be given as 0. */
double problem_push(void *p, const double *x, double *gradient);
/* Probe number `index`: the start, shaken by about `size`, or by less where the energy would not
 * be finite. Returns U1 and fills `x` and `gradient`. */
double problem_probe(problem *p, int index, double size, double *x, double *gradient);

fesfm_status symmetry_find(problem *p);
fesfm_status torsions_find(problem *p);
/* Fails with FESFM_BAD_SYSTEM and a bare cause unless `other` gives the caller's energies and
 * forces. */
typedef fesfm_status (*other_engine)(void *context, const double *x, double *energy,
                                     double *gradient);
fesfm_status engine_compare(problem *p, other_engine other, void *context);
/* Sets the engine, the device, the team, and the plan's `force` or `target`. */
fesfm_status engine_choose(problem *p, const fesfm_terms *terms);
/* Sets the plan's inner steps, once it has its prior. */
fesfm_status engine_nest_steps(problem *p);

#endif
