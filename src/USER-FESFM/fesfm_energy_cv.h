// The potential energy as a CV: that of the force styles, without any fix.
#ifndef LMP_FESFM_ENERGY_CV_H
#define LMP_FESFM_ENERGY_CV_H

#include "fesfm_adapter.h"
#include "fesfm_ghost_rows.h"

namespace LAMMPS_NS::FESFM {

// Fails unless the forces on the atoms, and no others, are its gradient.
void require_energy_gradient(LAMMPS *lmp, const Voice &voice);
// With all ranks, on a step on which LAMMPS has tallied it.
double style_energy(const LAMMPS *lmp, const Voice &voice);
// This rank's share of its derivative by the strain.
void style_virial(const LAMMPS *lmp, double *virial);
// With all ranks, before a fix adds to the forces, or those of ghosts are sent home.
void style_gradient(const LAMMPS *lmp, GhostRows &messenger, std::vector<double> &gradient);

} // namespace LAMMPS_NS::FESFM

#endif
