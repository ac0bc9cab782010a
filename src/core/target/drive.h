/* Finds a force that drives molecules round a periodic box, so that there is no equilibrium. */
#ifndef FESFM_TARGET_DRIVE_H
#define FESFM_TARGET_DRIVE_H

#include "target/potential.h"

/* Fails if some molecules of `x` have gone round the box, and gain the same energy on each turn.
 * Those that stay where they are may well be in a field, as the ions of a crystal are. */
fesfm_status drive_check(const reduced_potential *u, const double *x);

#endif
