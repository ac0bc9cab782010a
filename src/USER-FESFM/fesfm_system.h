// The atoms, with their bonds, masses, groups and constraints, as a fesfm_system.
#ifndef LMP_FESFM_SYSTEM_H
#define LMP_FESFM_SYSTEM_H

#include "fesfm_atoms.h"

namespace LAMMPS_NS {
class Fix;

namespace FESFM {

// Fix shake or fix rattle, of which LAMMPS allows one; or null.
Fix *constraint_fix(const LAMMPS *lmp);

struct Constraints {
  std::vector<int> pairs;
  std::vector<double> lengths;
  bool understood = true; // else there are none here, though the fix has some
};
Constraints read_constraints(const LAMMPS *lmp, const Roster &roster);

// For fesfm_system_join, the bodies of fix rigid and its like; empty if there is no such fix.
std::vector<int64_t> rigid_bodies(const LAMMPS *lmp, const Roster &roster);

// The atoms where they now are, with those of the group mobile.
Handle<fesfm_system> current_system(const LAMMPS *lmp, const Roster &roster, int groupbit,
                                    const Voice &voice);
// Likewise, for a caller that has gathered these already.
Handle<fesfm_system> system_at(const LAMMPS *lmp, const Roster &roster, int groupbit,
                               const std::vector<double> &unwrapped, const Constraints &rigid,
                               const Voice &voice);

} // namespace FESFM
} // namespace LAMMPS_NS

#endif
