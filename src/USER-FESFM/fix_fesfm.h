#ifdef FIX_CLASS
// clang-format off
FixStyle(fesfm,FixFESFM);
FixStyle(fesfm/kk,FixFESFMKokkos);
// clang-format on
#else

#ifndef LMP_FIX_FESFM_H
#define LMP_FIX_FESFM_H

#include "fesfm_arguments.h"
#include "fesfm_forces.h"
#include "fix.h"

namespace LAMMPS_NS {

class FixFESFM : public Fix {
 public:
  FixFESFM(LAMMPS *lmp, int narg, char **arg, bool is_kokkos = false);
  int setmask() override;
  void init() override;
  void setup(int vflag) override;
  void initial_integrate(int vflag) override;
  void post_run() override;
  double compute_vector(int n) override;

 private:
  void read_ranges(FESFM::Arguments &words);
  void use_kokkos();
  void choose_engine(const std::string &name);
  const fesfm_cv *find_cv() const;
  void start_job(const fesfm_system *system);
  // Gives the atoms back, and raises the core's error if there is one.
  void finish_call(fesfm_status status);
  FESFM::Handle<fesfm_model> write_files();
  void end_run_here();
  void report_traffic() const;

  FESFM::Voice voice;
  std::string compute_id, model_path, surface_path, plot_path, dump_path;
  fesfm_job_options options{};
  FESFM::Handle<fesfm_prior> prior;
  FESFM::TrialForces forces;
  FESFM::Team team;
  FESFM::Handle<fesfm_job> job;
  double save_interval = 300, last_save = 0, patience = 600; // seconds
  int64_t epochs_written = 0;
  bool checked = false; // that the job fits the system of this run
  bool running = false; // the other partitions expect another epoch
  bool ended_run = false;
};

// With the engine "kokkos" in place of "batched".
class FixFESFMKokkos : public FixFESFM {
 public:
  FixFESFMKokkos(LAMMPS *lmp, int narg, char **arg) : FixFESFM(lmp, narg, arg, true) {}
};

} // namespace LAMMPS_NS

#endif
#endif
