// A fix that is part of the potential: post_force() adds its forces and sets its energy. Each rank
// works out all of them.
#ifndef LMP_FESFM_POTENTIAL_FIX_H
#define LMP_FESFM_POTENTIAL_FIX_H

#include <optional>

#include "fesfm_atoms.h"
#include "fix.h"

namespace LAMMPS_NS::FESFM {

class PotentialFix : public Fix {
 public:
  PotentialFix(LAMMPS *lmp, int narg, char **arg, const char *name)
      : Fix(lmp, narg, arg), voice(lmp, name) {
    scalar_flag = extscalar = global_freq = 1;
    energy_global_flag = thermo_energy = 1;
  }
  void init() override { voice.require_verlet(); }
  int setmask() override { return FixConst::POST_FORCE | FixConst::MIN_POST_FORCE; }
  void setup(int vflag) override { post_force(vflag); }
  void min_setup(int vflag) override { post_force(vflag); }
  void min_post_force(int vflag) override { post_force(vflag); }
  double compute_scalar() override { return energy; }

 protected:
  const Roster &atoms() {
    if (!roster || !roster->holds()) roster.emplace(lmp, voice);
    return *roster;
  }

  Voice voice;
  double energy = 0;

 private:
  std::optional<Roster> roster;
};

} // namespace LAMMPS_NS::FESFM

#endif
