// The words of fix fesfm.
#ifndef LMP_FESFM_SETTINGS_H
#define LMP_FESFM_SETTINGS_H

#include "fesfm_outputs.h"

namespace LAMMPS_NS::FESFM {

struct Settings {
  // `words` start at the temperature. With `prefers_kokkos`, that engine stands in for "batched".
  Settings(LAMMPS *lmp, Arguments words, const Voice &voice, bool prefers_kokkos);

  // The compute may be defined again between runs.
  const fesfm_cv *cv(const LAMMPS *lmp, const Voice &voice) const;
  void check_outputs(int dims, const Voice &voice) const;

  fesfm_job_options options{};
  Handle<fesfm_prior> prior; // without one, the fix acts inside the user's dynamics
  double height = 0;
  std::string compute_id, model_path, dump_path, checkpoint_path, convergence_path;
  std::vector<std::string> averaged;
  SurfaceFiles surface_files;
  bool shares_partitions = true, has_paper_flow = false, measures_diffusion = false;
  double save_interval = 300, patience = 600; // seconds
};

} // namespace LAMMPS_NS::FESFM

#endif
