// Fix fesfm without a prior: LAMMPS moves the atoms, and the fix biases and watches them.
#ifndef LMP_FESFM_BIAS_H
#define LMP_FESFM_BIAS_H

#include <optional>

#include "fesfm_local_cv.h"
#include "fesfm_sampling.h"
#include "fesfm_signals.h"

namespace LAMMPS_NS::FESFM {

class BiasedDynamics : public Sampling {
 public:
  BiasedDynamics(LAMMPS *lmp, Fix &fix, const Voice &voice, Settings settings);
  int mask() const override;
  void init() override;
  void pre_neighbor() override;
  void pre_force_respa(int level) override { respa_level = level; }
  void pre_reverse(bool is_setup) override;
  void end_of_step() override;
  void post_run() override;
  double scalar() override;
  double vector(int n) const override;

 private:
  bool has_job() const override { return bool(job); }
  SavedJob saved_job() override;
  void prepare_run();
  void start_job(const fesfm_run &setting);

  void take_first_step();
  void measure_heat(fesfm_step &step) const;
  // Pools the samples of all partitions. Returns whether any of them ends its run.
  bool pool(bool ends);
  void report_progress();
  void heed_signals();
  // With `summarizes`, it also logs the result and its warnings.
  void write_files(bool summarizes);
  // `model` is needed on the first rank of all only.
  void summarize(const fesfm_model *model);
  // Drops the job if the core has failed, and raises its error.
  void check(fesfm_status status, const std::string &advice = "");

  Reporter reporter{lmp};
  Communicator partition;
  Handle<fesfm_system> system;
  Handle<fesfm_dynamics> job;
  std::optional<Roster> roster;
  std::optional<LocalCV> local;
  std::string driving; // warnings

  int respa_level = 0, moving_groups = 0;

  struct Run {
    int64_t steps = 0;
    bool is_over = false; // all partitions know that
    bool measures_heat = false;
    double constraints = 0, start = 0, last_report = 0;
    std::shared_ptr<const Signals> signals;
  } run;
};

} // namespace LAMMPS_NS::FESFM

#endif
