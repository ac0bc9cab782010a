// Checks, on the configurations of a job's walkers, that each force is the gradient of its own
// energy. In the sum of all, a weak one that is not would hide among stiff bonds.
#ifndef LMP_FESFM_INSPECTOR_H
#define LMP_FESFM_INSPECTOR_H

#include <map>

#include "fesfm_forces.h"

namespace LAMMPS_NS::FESFM {

class Inspector {
 public:
  Inspector(LAMMPS *lmp, TrialForces &forces, std::vector<int> mobile, double kt)
      : lmp(lmp), forces(forces), mobile(std::move(mobile)), kt(kt) {}

  // As a fesfm_inspection: a fix that fails is refused.
  static const char *inspect(void *self, const double *x);
  // Likewise near the start, where most faults show. Releases the forces.
  void check_start(const Voice &voice);
  // A line for each doubt: styles that have failed, and what a kspace style has done to the trials.
  std::string doubts() const;

 private:
  double spacing() const;
  std::vector<double> draw_direction();
  bool is_gradient(const double *x);
  void check_styles(const double *x);
  void check_mesh(const double *x);
  void check_fix(Fix *fix, const double *x);

  LAMMPS *lmp;
  TrialForces &forces;
  std::vector<int> mobile; // atoms, as indices into the roster
  double kt;
  int64_t draws = 0;
  std::map<std::string, int> failures;
  int coarse_meshes = 0;
  std::string refusal;
};

} // namespace LAMMPS_NS::FESFM

#endif
