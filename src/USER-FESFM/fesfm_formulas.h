// What the names in a formula stand for.
#ifndef LMP_FESFM_FORMULAS_H
#define LMP_FESFM_FORMULAS_H

#include "compute_cv.h"

namespace LAMMPS_NS::FESFM {

// As fesfm_cv_link. `own` is a compute that LAMMPS may not know yet; or null.
void link_formulas(LAMMPS *lmp, fesfm_cv *cv, const ComputeCV *own, const Voice &voice);

} // namespace LAMMPS_NS::FESFM

#endif
