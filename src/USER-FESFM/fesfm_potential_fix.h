// A fix that is part of the potential: post_force() adds its forces and sets its energy.
#ifndef LMP_FESFM_POTENTIAL_FIX_H
#define LMP_FESFM_POTENTIAL_FIX_H

#include "fix.h"

namespace LAMMPS_NS::FESFM {

class PotentialFix : public Fix {
 public:
  using Fix::Fix;
  int setmask() override { return FixConst::POST_FORCE | FixConst::MIN_POST_FORCE; }
  void setup(int vflag) override { post_force(vflag); }
  void min_setup(int vflag) override { post_force(vflag); }
  void min_post_force(int vflag) override { post_force(vflag); }
  double compute_scalar() override { return energy; }

 protected:
  double energy = 0;
};

} // namespace LAMMPS_NS::FESFM

#endif
