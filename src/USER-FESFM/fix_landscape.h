#ifdef FIX_CLASS
// clang-format off
FixStyle(landscape,FixLandscape);
// clang-format on
#else

#ifndef LMP_FIX_LANDSCAPE_H
#define LMP_FIX_LANDSCAPE_H

#include "fesfm_adapter.h"
#include "fix.h"

namespace LAMMPS_NS {

class FixLandscape : public Fix {
 public:
  FixLandscape(LAMMPS *lmp, int narg, char **arg);
  int setmask() override;
  void init() override;
  void setup(int vflag) override { post_force(vflag); }
  void min_setup(int vflag) override { post_force(vflag); }
  void post_force(int vflag) override;
  void min_post_force(int vflag) override { post_force(vflag); }
  double compute_scalar() override { return energy; }

  void add_to(fesfm_terms *terms);

 private:
  void find_atoms();

  FESFM::Voice voice;
  FESFM::Handle<fesfm_landscape> landscape;
  std::vector<tagint> ids;
  std::vector<int> local, ranks; // of those atoms: their indices here, and among all by ID
  std::vector<double> x, f;
  double energy = 0;
};

} // namespace LAMMPS_NS

#endif
#endif
