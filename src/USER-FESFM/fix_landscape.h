#ifdef FIX_CLASS
// clang-format off
FixStyle(landscape,FixLandscape);
// clang-format on
#else

#ifndef LMP_FIX_LANDSCAPE_H
#define LMP_FIX_LANDSCAPE_H

#include "fesfm_adapter.h"
#include "fesfm_potential_fix.h"

namespace LAMMPS_NS {

class FixLandscape : public FESFM::PotentialFix {
 public:
  FixLandscape(LAMMPS *lmp, int narg, char **arg);
  void init() override;
  void post_force(int vflag) override;

  void add_to(fesfm_terms *terms);

 private:
  void find_atoms();

  FESFM::Voice voice;
  FESFM::Handle<fesfm_landscape> landscape;
  std::vector<tagint> ids;
  std::vector<int> local, ranks; // of those atoms: their indices here, and among all by ID
  std::vector<double> x, f;
};

} // namespace LAMMPS_NS

#endif
#endif
