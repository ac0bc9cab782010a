#ifdef FIX_CLASS
// clang-format off
FixStyle(gbsa,FixGBSA);
// clang-format on
#else

#ifndef LMP_FIX_GBSA_H
#define LMP_FIX_GBSA_H

#include "fesfm_potential_fix.h"

namespace LAMMPS_NS {

class FixGBSA : public FESFM::PotentialFix {
 public:
  FixGBSA(LAMMPS *lmp, int narg, char **arg);
  void post_force(int vflag) override;

  // The solvent, bound to the atoms in the order of their IDs.
  const fesfm_gbsa *bind(const FESFM::Roster &roster);

 private:
  FESFM::Handle<fesfm_gbsa> gbsa;
};

} // namespace LAMMPS_NS

#endif
#endif
