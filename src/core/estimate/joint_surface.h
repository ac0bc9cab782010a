/* F along two or three of many CVs: the sum of their marginals, which are fine and precise, and
 * their coupling, which is the log of the ratio of the samples' histogram to the product of its own
 * marginals. That is far smoother than F, so wide cells do for it. */
#ifndef FESFM_ESTIMATE_JOINT_SURFACE_H
#define FESFM_ESTIMATE_JOINT_SURFACE_H

#include "surface/sample_list.h"

/* The target, along the CVs whose bits are set. Its arrays are made in `memory`. */
fesfm_status joint_surface(const sample_list *samples, const surface *marginals, int keep,
                           arena *memory, surface *out);

#endif
