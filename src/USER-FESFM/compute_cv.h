#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(cv,ComputeCV);
// clang-format on
#else

#ifndef LMP_COMPUTE_CV_H
#define LMP_COMPUTE_CV_H

#include <optional>

#include "fesfm_ghost_rows.h"
#include "fesfm_local_cv.h"

namespace LAMMPS_NS {

class ComputeCV : public FESFM::GhostRows {
 public:
  ComputeCV(LAMMPS *lmp, int narg, char **arg);
  void init() override;
  void compute_vector() override;
  void compute_array() override;

  // Fails, in the name of another style, unless there is one of this ID.
  static ComputeCV &find(const LAMMPS *lmp, const std::string &compute_id,
                         const FESFM::Voice &voice);
  const fesfm_cv *definition() const { return cv.get(); }

  // Of this rank's atoms, at the last forces. The fixes that need it keep it here.
  std::vector<double> energy_gradient;

 private:
  void link();
  void place();
  void bind(bool for_mean_force = false);
  void evaluate_in_parts();
  void evaluate(double *mean_forces);

  FESFM::Voice voice;
  FESFM::Handle<fesfm_cv> cv;
  FESFM::Handle<fesfm_system> system;
  std::optional<FESFM::Roster> roster;
  // For CVs that the ranks work on together, or that LAMMPS evaluates:
  FESFM::Communicator partition{lmp, false};
  FESFM::Handle<fesfm_part> part;
  std::optional<FESFM::LocalCV> local;
  std::string warned;
  bool knows_bodies = false, is_busy = false;
  double temperature = 0;
  double values[FESFM_MAX_COMPONENTS] = {}, table[FESFM_MAX_COMPONENTS][2] = {};
  double *rows[FESFM_MAX_COMPONENTS] = {};
};

} // namespace LAMMPS_NS

#endif
#endif
