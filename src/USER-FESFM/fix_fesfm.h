#ifdef FIX_CLASS
// clang-format off
FixStyle(fesfm,FixFESFM);
FixStyle(fesfm/kk,FixFESFMKokkos);
// clang-format on
#else

#ifndef LMP_FIX_FESFM_H
#define LMP_FIX_FESFM_H

#include "fesfm_forces.h"
#include "fesfm_saved_job.h"
#include "fesfm_settings.h"
#include "fix.h"

namespace LAMMPS_NS {

class FixFESFM : public Fix {
 public:
  FixFESFM(LAMMPS *lmp, int narg, char **arg, bool prefers_kokkos = false);
  int setmask() override;
  void init() override;
  void setup(int vflag) override;
  void initial_integrate(int vflag) override;
  void post_run() override;
  double compute_scalar() override;
  double compute_vector(int n) override;
  void write_restart(FILE *file) override;
  void restart(char *record) override;

 private:
  void begin_run();
  FESFM::Handle<fesfm_terms> terms_for_engine();
  void start_job(const fesfm_system *system);
  // Gives the atoms back, and raises the core's error if there is one.
  void finish_call(fesfm_status status, const std::string &advice = "");
  void after_epoch();
  void end_run_here();
  void write_on_root(const std::function<fesfm_status()> &write) const;
  FESFM::Handle<fesfm_model> write_files();
  void report_traffic() const;

  FESFM::Voice voice;
  FESFM::Settings settings;
  FESFM::TrialForces forces;
  FESFM::Team team;
  FESFM::Handle<fesfm_job> job;
  FESFM::SavedJob restarted; // from a restart file, until the job is made
  int job_cvs = 0; // until there has been a job

  struct Run {
    bool begun = false; // the job fits the system
    bool awaited = false; // the other partitions expect another epoch
    bool converged = false, ended = false, has_timeout = false;
    int64_t epochs = 0;
    double last_save = 0;
  } run;
};

// With the engine "kokkos" in place of "batched".
class FixFESFMKokkos : public FixFESFM {
 public:
  FixFESFMKokkos(LAMMPS *lmp, int narg, char **arg) : FixFESFM(lmp, narg, arg, true) {}
};

} // namespace LAMMPS_NS

#endif
#endif
