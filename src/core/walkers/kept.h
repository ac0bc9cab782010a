/* What outlives a protocol: the surface from its samples, with their number in each cell and its
 * jackknife deviations. The next protocol holds it on its own grids, and estimate/merge.h joins it
 * with the new samples.
 *
 * The target's counts as those samples did. The other windows lie at new times, so theirs only
 * serves to plan the next bias. */
#ifndef FESFM_WALKERS_KEPT_H
#define FESFM_WALKERS_KEPT_H

#include "walkers/protocol.h"

/* The samples of the surfaces `known` count at `share` of their number. */
void kept_take(protocol *p, const surface *known, double share);
/* Cuts those of the target to a share. They no longer give a cell its error bar. */
void kept_set_aside(protocol *p, double share);
/* For a window without samples of its own. If nothing is kept, it is flat, and has no error bar. */
void kept_stand_in(const window_fes *kept, int populations, window_fes *out);

#endif
