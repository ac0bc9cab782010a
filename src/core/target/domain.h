/* Walkers turn back where a formula has no value, as if from a wall that nobody asked for. */
#ifndef FESFM_TARGET_DOMAIN_H
#define FESFM_TARGET_DOMAIN_H

#include "target/target.h"

/* With all ranks. Fails if a formula is not finite a short way up or down its gradient from `x`,
 * where the energy is hardly higher. */
fesfm_status domain_check(const target_system *target, const double *x);

#endif
