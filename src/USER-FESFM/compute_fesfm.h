#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(fesfm,ComputeFESFM);
// clang-format on
#else

#ifndef LMP_COMPUTE_FESFM_H
#define LMP_COMPUTE_FESFM_H

#include "compute.h"
#include "fesfm_adapter.h"

namespace LAMMPS_NS {

class ComputeFESFM : public Compute {
 public:
  ComputeFESFM(LAMMPS *lmp, int narg, char **arg);
  void init() override;
  double compute_scalar() override;
  void compute_vector() override;

 private:
  void check_cv() const;

  FESFM::Voice voice;
  std::string compute_id;
  FESFM::Handle<fesfm_model> model;
  FESFM::Handle<fesfm_surface> surface;
  double values[2] = {};
};

} // namespace LAMMPS_NS

#endif
#endif
