#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(cv,ComputeCV);
// clang-format on
#else

#ifndef LMP_COMPUTE_CV_H
#define LMP_COMPUTE_CV_H

#include <optional>

#include "compute.h"
#include "fesfm_atoms.h"

namespace LAMMPS_NS {

class ComputeCV : public Compute {
 public:
  ComputeCV(LAMMPS *lmp, int narg, char **arg);
  void init() override;
  void compute_vector() override;
  void compute_array() override;

  // Fails, in the name of another style, unless there is one of this ID.
  static ComputeCV &find(const LAMMPS *lmp, const std::string &compute_id,
                         const FESFM::Voice &voice);
  const fesfm_cv *definition() const { return cv.get(); }

 private:
  void bind(bool for_mean_force = false);
  void evaluate(double *mean_forces);

  FESFM::Voice voice;
  FESFM::Handle<fesfm_cv> cv;
  FESFM::Handle<fesfm_system> system;
  std::optional<FESFM::Roster> roster;
  std::string warned;
  bool knows_bodies = false;
  double temperature = 0;
  double values[FESFM_MAX_CVS] = {}, table[FESFM_MAX_CVS][2] = {};
  double *rows[FESFM_MAX_CVS] = {table[0], table[1], table[2]};
};

} // namespace LAMMPS_NS

#endif
#endif
