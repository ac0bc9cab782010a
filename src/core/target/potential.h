/* The caller's potential in reduced units: energies in kT, and lengths in units of the distance
 * that a typical coordinate moves for kT. So no choice of units reaches the rest of the code. */
#ifndef FESFM_TARGET_POTENTIAL_H
#define FESFM_TARGET_POTENTIAL_H

#include "forcefield/terms.h"
#include "system/system.h"

typedef struct reduced_potential {
  fesfm_force_function force, force_only;
  void *context;
  reduction units;
  const fesfm_system *system; /* in those units */
  double start_energy;
  double *caller_x, *caller_force;
} reduced_potential;

/* Finds the units for the caller's system. Point u->system at its rescaled copy afterwards. The
 * arrays are made in `memory`. */
fesfm_status potential_init(reduced_potential *u, const fesfm_system *system,
                            const fesfm_job_options *options, arena *memory);
/* U1, or infinity. Fills the gradient, which is 0 where nothing moves. */
double potential_energy(const reduced_potential *u, const double *x, double *gradient);
/* Likewise, but a finite U1 may be given as 0. */
double potential_push(const reduced_potential *u, const double *x, double *gradient);
/* A configuration in the caller's units. */
void potential_for_caller(const reduced_potential *u, const double *x, double *out);
/* x = from + size z, for the normal vector z of this index. */
void potential_shake(const fesfm_system *system, const double *from, int index, double size,
                     double *x);
/* Probe number `index`: the start, shaken by about `size`, or by less where the energy would not
 * be finite. Returns U1 and fills `x` and `gradient`. */
double potential_probe(const reduced_potential *u, int index, double size, double *x,
                       double *gradient);
/* Fails unless the forces are the gradient of the energy. */
fesfm_status potential_check_gradient(const reduced_potential *u);

#endif
