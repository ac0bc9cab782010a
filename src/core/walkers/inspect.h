/* Looks at the walkers for faults that no error bar would show. */
#ifndef FESFM_WALKERS_INSPECT_H
#define FESFM_WALKERS_INSPECT_H

#include "walkers/protocol.h"

/* Fails if a molecule or a cluster has come apart, other than by the push of the bias. */
fesfm_status inspect_pieces(const ensemble *c, const surface *known);

/* Turns each rotatable bond of the walkers at t = 1 all the way round, which gives the distribution
 * that it should have. Sets `torsion` to the four atoms of one that has a likely state with almost
 * no walkers in it, or its first to -1. */
fesfm_status inspect_torsions(const ensemble *c, const protocol *p, int *torsion);

/* By how many kT the cooled walkers lie above `cold`, beyond what their CVs explain; 0 if that is
 * within the noise. */
double inspect_recovery(const ensemble *c, const surface *known, const cold_energy *cold);

#endif
