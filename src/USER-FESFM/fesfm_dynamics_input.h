// What the user's own dynamics is made of, as far as it matters to a bias and to the estimators.
#ifndef LMP_FESFM_DYNAMICS_INPUT_H
#define LMP_FESFM_DYNAMICS_INPUT_H

#include "fesfm_atoms.h"
#include "fix.h"

namespace LAMMPS_NS::FESFM {

// Fails on an input that has no free energy surface, or no integrator. `own` is fix fesfm.
void require_dynamics(const LAMMPS *lmp, const Fix &own, const Voice &voice);
// A line for each reason why the run may not be in equilibrium at `temperature`.
// A thermostat knows its target only after its setup.
std::string doubts_about_dynamics(const LAMMPS *lmp, double temperature);
// A line for each fix of these styles that pushes along a periodic axis. It tries each on the
// present atoms.
std::string driving_forces(LAMMPS *lmp, std::initializer_list<const char *> styles);

// The bits of the groups that have an integrator.
int integrated_groups(const LAMMPS *lmp);
bool has_barostat(const LAMMPS *lmp);
// Whether the pair style, or a part of it, is a thermostat.
bool has_dissipative_pairs(Force *force);
// Whether velocities tell the temperature.
bool has_inertia(const LAMMPS *lmp);
// Whether all physical forces are there before those of ghosts are sent home. Then the mean force
// is free of the noise of a thermostat.
bool has_early_forces(const LAMMPS *lmp, const Fix &own);
// As in fesfm_run.
std::vector<unsigned char> traits_of_atoms(const LAMMPS *lmp, const Roster &roster, const Fix &own,
                                           bool knows_constraints);
// Of the styles, of the coefficients that a restart file would hold, and of the charges.
uint64_t force_field_hash(LAMMPS *lmp, const Roster &roster);

} // namespace LAMMPS_NS::FESFM

#endif
