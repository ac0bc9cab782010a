/* What the walkers sample: the atoms, their potential and the CVs, in reduced units. */
#ifndef FESFM_TARGET_TARGET_H
#define FESFM_TARGET_TARGET_H

#include "cv/cv.h"
#include "target/symmetry.h"
#include "target/torsions.h"

typedef struct target_system {
  arena memory;
  double temperature;
  fesfm_system *system;
  fesfm_cv *cv;
  reduced_potential potential;
  struct symmetry symmetry;
  int pinned[3]; /* neither U1 nor a CV depends on the centroid along this axis */
  torsion_list torsions;
} target_system;

/* `target` starts as zeros, and must stay where it is. Free it after a failure too. */
fesfm_status target_init(target_system *target, const fesfm_system *system, const fesfm_cv *cv,
                         const fesfm_job_options *options);
void target_free(target_system *target);

#endif
