// An error within a style of the OPENMP package cannot be caught: it ends the process.
#ifndef LMP_FESFM_THREADS_H
#define LMP_FESFM_THREADS_H

#include "pair.h"

namespace LAMMPS_NS::FESFM {

// Whether a style is of that package. A null one is not.
bool has_threads(const Pair *style);
// Raises, outside any threads, the error that such a style would raise for the atoms as they are.
void try_without_threads(LAMMPS *lmp);

} // namespace LAMMPS_NS::FESFM

#endif
