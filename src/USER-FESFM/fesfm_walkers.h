// Fix fesfm with a prior: each timestep is an epoch of walkers, which the core moves.
#ifndef LMP_FESFM_WALKERS_H
#define LMP_FESFM_WALKERS_H

#include "fesfm_inspector.h"
#include "fesfm_sampling.h"
#include "fesfm_signals.h"

namespace LAMMPS_NS::FESFM {

class Walkers : public Sampling {
 public:
  Walkers(LAMMPS *lmp, Fix &fix, const Voice &voice, Settings settings);
  int mask() const override { return FixConst::INITIAL_INTEGRATE | FixConst::POST_RUN; }
  void init() override;
  void setup() override { run = {}; }
  void initial_integrate() override;
  void post_run() override;
  double scalar() override;
  double vector(int n) const override;
  bool needs_more() const override { return settings.options.tolerance > 0 && !run.converged; }

 private:
  bool has_job() const override { return bool(job); }
  SavedJob saved_job() override;
  void begin_run();
  Handle<fesfm_terms> terms_for_engine(const fesfm_system *system);
  void start_job(const fesfm_system *system);
  // Gives the atoms back, and raises the core's error if there is one.
  void finish_call(fesfm_status status, const std::string &advice = "");
  // Keeps the log from falling silent.
  void show_life() const;
  // On this rank: whether the time is up, or a signal has come.
  bool must_end() const;
  // As a fesfm_watch.
  bool cuts_short(bool together);
  void after_epoch();
  Handle<fesfm_model> write_files();
  void report_traffic() const;

  TrialForces forces;
  std::optional<Inspector> inspector; // of this run

  Handle<fesfm_job> job;
  int job_cvs = 0; // until there has been a job

  struct Run {
    bool begun = false; // the job fits the system
    bool awaited = false; // the other partitions expect another epoch
    bool converged = false, has_timeout = false;
    int64_t epochs = 0;
    double busy_since = 0, end_asked = 0; // on the wall clock; 0 for never
    std::shared_ptr<const Signals> signals;
  } run;
};

} // namespace LAMMPS_NS::FESFM

#endif
