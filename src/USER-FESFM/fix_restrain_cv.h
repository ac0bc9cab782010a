#ifdef FIX_CLASS
// clang-format off
FixStyle(restrain/cv,FixRestrainCV);
// clang-format on
#else

#ifndef LMP_FIX_RESTRAIN_CV_H
#define LMP_FIX_RESTRAIN_CV_H

#include <optional>

#include "fesfm_local_cv.h"
#include "fix.h"

namespace LAMMPS_NS {

class FixRestrainCV : public Fix {
 public:
  FixRestrainCV(LAMMPS *lmp, int narg, char **arg);
  int setmask() override;
  void init() override;
  void pre_neighbor() override;
  void min_pre_neighbor() override { pre_neighbor(); }
  void setup_pre_force_respa(int /*vflag*/, int level) override { respa_level = level; }
  void pre_force_respa(int /*vflag*/, int level, int /*loop*/) override { respa_level = level; }
  void setup_pre_reverse(int eflag, int vflag) override;
  void pre_reverse(int eflag, int vflag) override;
  void min_pre_reverse(int eflag, int vflag) override { pre_reverse(eflag, vflag); }
  double compute_scalar() override { return energy; }

  // Its energy, as a formula.
  const fesfm_cv *definition() const { return cv.get(); }

 private:
  void bind();

  FESFM::Voice voice;
  FESFM::Communicator partition;
  std::string compute_id;
  FESFM::Handle<fesfm_cv> cv;
  FESFM::Handle<fesfm_system> system;
  FESFM::Handle<fesfm_part> part;
  std::optional<FESFM::Roster> roster;
  std::optional<FESFM::LocalCV> local;
  std::string warned;
  double energy = 0;
  int respa_level = 0;
};

} // namespace LAMMPS_NS

#endif
#endif
