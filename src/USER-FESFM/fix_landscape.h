#ifdef FIX_CLASS
// clang-format off
FixStyle(landscape,FixLandscape);
// clang-format on
#else

#ifndef LMP_FIX_LANDSCAPE_H
#define LMP_FIX_LANDSCAPE_H

#include "fesfm_potential_fix.h"

namespace LAMMPS_NS {

class FixLandscape : public FESFM::PotentialFix {
 public:
  FixLandscape(LAMMPS *lmp, int narg, char **arg);
  void post_force(int vflag) override;

  void add_to(fesfm_terms *terms);

 private:
  void find_members(const FESFM::Roster &roster);

  FESFM::Handle<fesfm_landscape> landscape;
  std::vector<int> members;
};

} // namespace LAMMPS_NS

#endif
#endif
