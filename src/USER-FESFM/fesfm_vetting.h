// Which inputs describe one fixed potential of the atoms' positions.
#ifndef LMP_FESFM_VETTING_H
#define LMP_FESFM_VETTING_H

#include "fesfm_adapter.h"

namespace LAMMPS_NS {
class Fix;

namespace FESFM {

// Why neither way to sample allows a fix; or null.
const char *objection_to_any_sampling(const Fix *fix);

// The fixes that belong to the potential.
struct ActiveFixes {
  std::vector<Fix *> threads; // the OPENMP package's, which clears and sums the threads' forces
  std::vector<Fix *> energies;
  std::vector<Fix *> lists; // these have lists of local atoms, to be made anew with the neighbors'
};

// Refuses, by name, the styles and fixes that cannot be part of it. The group is that which moves.
ActiveFixes vet_input(LAMMPS *lmp, const Voice &voice, int groupbit = 1);

class TrialForces;
// Tries whether the forces depend on time, on velocity or on what came before, and refuses by name.
// The forces have been started, and are released afterwards.
void vet_forces(LAMMPS *lmp, TrialForces &forces, const Voice &voice);

} // namespace FESFM
} // namespace LAMMPS_NS

#endif
