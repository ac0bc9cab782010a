/* The last step in the estimate of a window. */
#ifndef FESFM_ESTIMATE_COMPLETE_H
#define FESFM_ESTIMATE_COMPLETE_H

#include "surface/window.h"

/* `out` has levels in the cells with coverage, up to a constant. Normalises them, and continues
 * them into the other cells: as the opposite of `bias`, and somewhat higher, since no walker went
 * there. Gives the probability in cells of weak coverage. */
fesfm_status window_complete(const cv_field *bias, const cv_transform *transforms, window_fes *out,
                             double *weak_mass);

#endif
