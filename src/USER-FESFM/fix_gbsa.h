#ifdef FIX_CLASS
// clang-format off
FixStyle(gbsa,FixGBSA);
// clang-format on
#else

#ifndef LMP_FIX_GBSA_H
#define LMP_FIX_GBSA_H

#include "fesfm_adapter.h"
#include "fix.h"

namespace LAMMPS_NS {

class FixGBSA : public Fix {
 public:
  FixGBSA(LAMMPS *lmp, int narg, char **arg);
  int setmask() override;
  void init() override;
  void setup(int vflag) override { post_force(vflag); }
  void min_setup(int vflag) override { post_force(vflag); }
  void post_force(int vflag) override;
  void min_post_force(int vflag) override { post_force(vflag); }
  double compute_scalar() override { return energy; }

  // The solvent, bound to the atoms in the order of their IDs.
  const fesfm_gbsa *by_id();

 private:
  void bind(const std::vector<int> &order);

  FESFM::Voice voice;
  FESFM::Handle<fesfm_gbsa> gbsa;
  double energy = 0;
};

} // namespace LAMMPS_NS

#endif
#endif
