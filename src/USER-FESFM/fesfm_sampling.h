// A way for fix fesfm to sample: by walkers, or inside the user's dynamics. Both have the same
// files, saved jobs and ending.
#ifndef LMP_FESFM_SAMPLING_H
#define LMP_FESFM_SAMPLING_H

#include "fesfm_averages.h"
#include "fesfm_saved_job.h"
#include "fesfm_settings.h"
#include "fix.h"

namespace LAMMPS_NS::FESFM {

class Sampling : protected Pointers {
 public:
  Sampling(LAMMPS *lmp, Fix &fix, const Voice &voice, Settings settings);

  // As in a Fix.
  virtual int mask() const = 0;
  virtual void init() = 0;
  virtual void setup() {}
  virtual void initial_integrate() {}
  virtual void pre_neighbor() {}
  virtual void pre_force_respa(int /*level*/) {}
  virtual void pre_reverse(bool /*is_setup*/) {}
  virtual void end_of_step() {}
  virtual void post_run() = 0;
  virtual double scalar() = 0;
  virtual double vector(int n) const = 0;
  void write_restart(FILE *file);
  void restart(const char *record) { restarted = read_record(record, voice); }

  // Whether it holds a run that another fix fesfm would end. Only walkers may share a run.
  virtual bool needs_more() const { return false; }

 protected:
  virtual bool has_job() const = 0;
  // With all ranks of the job. The first of them gets it, at least.
  virtual SavedJob saved_job() = 0;

  // Fails unless all files can be written.
  void check_paths() const;
  // The job of a restart file or else, the first time, of the checkpoint. `advice` says how to
  // start anew instead.
  SavedJob job_to_resume(std::string &advice) const;
  void forget_resumed();
  // As fix halt does. end_run() undoes it, for the commands that follow.
  void halt();
  void end_run();
  void write_on_root(const std::function<fesfm_status()> &write) const;
  void write_checkpoint();
  // `model` is needed on the first rank of the job only.
  void write_results(const fesfm_model *model,
                     const std::function<fesfm_status(const int *, const char *)> &write_dump);

  Fix &fix;
  Voice voice;
  Settings settings;
  Communicator communicator;
  Averages averages;
  double last_save = 0;

 private:
  SavedJob restarted; // from a restart file, until the job is made
  bool has_started = false, has_halted = false;
};

} // namespace LAMMPS_NS::FESFM

#endif
