/* Free energies between regions of the CVs. */
#ifndef FESFM_SURFACE_REGION_H
#define FESFM_SURFACE_REGION_H

#include "surface/surface.h"

/* As fesfm_model_between, in kT. */
fesfm_status region_difference(const surface *f, double progress, const double *from,
                               const double *to, double *difference, double *error);

#endif
