#include "fesfm_sampling.h"

#include "comm.h"
#include "fesfm_atoms.h"
#include "timer.h"
#include "universe.h"

namespace LAMMPS_NS::FESFM {

Sampling::Sampling(LAMMPS *lmp, Fix &fix, const Voice &voice, Settings settings)
    : Pointers(lmp),
      fix(fix),
      voice(voice),
      settings(std::move(settings)),
      communicator(lmp, this->settings.shares_partitions),
      averages(lmp, this->settings.averaged, voice) {
  const fesfm_quantities quantities = averages.describe();
  voice.check(fesfm_quantities_check(&quantities, fesfm_cv_count(this->settings.cv(lmp, voice))));
}

void Sampling::check_paths() const {
  std::vector<std::string> paths = settings.surface_files.paths();
  paths.insert(paths.end(), {settings.model_path, settings.dump_path, settings.checkpoint_path,
                             settings.convergence_path});
  for (const std::string &path : paths)
    if (!path.empty()) voice.on_root([&] { return fesfm_file_check(path.c_str()); });
}

SavedJob Sampling::job_to_resume(std::string &advice) const {
  const bool from_checkpoint =
      restarted.empty() && !has_started && !settings.checkpoint_path.empty();
  SavedJob saved = from_checkpoint
                       ? read_checkpoint(settings.checkpoint_path, communicator.ranks(), voice)
                       : restarted;
  advice = saved.empty()     ? ""
           : from_checkpoint ? ". To start anew, remove " + settings.checkpoint_path
                             : ". To start anew, give the fix another ID";
  return saved;
}

void Sampling::forget_resumed() {
  restarted = {};
  has_started = true;
}

void Sampling::halt() {
  timer->force_timeout();
  has_halted = true;
}

void Sampling::end_run() {
  if (has_halted) timer->reset_timeout();
  has_halted = false;
}

void Sampling::write_on_root(const std::function<fesfm_status()> &write) const {
  const std::string failure = outcome_on_root(communicator.ranks(), write);
  if (!failure.empty()) voice.fail(failure);
}

void Sampling::write_checkpoint() {
  if (settings.checkpoint_path.empty()) return;
  const SavedJob saved = saved_job();
  write_on_root([&] {
    return fesfm_file_write(settings.checkpoint_path.c_str(), saved.data(), int64_t(saved.size()));
  });
}

void Sampling::write_results(
    const fesfm_model *model,
    const std::function<fesfm_status(const int *, const char *)> &write_dump) {
  const Settings &s = settings;
  if (!s.model_path.empty())
    write_on_root([&] { return fesfm_model_save(model, s.model_path.c_str()); });
  write_on_root([&] { return s.surface_files.write(model); });
  if (!s.convergence_path.empty())
    write_on_root([&] {
      const fesfm_status status = fesfm_model_write_convergence(model, s.convergence_path.c_str());
      if (status != FESFM_BAD_INPUT) return status;
      report(lmp, "there is no error yet, so there is no picture of convergence");
      return FESFM_OK;
    });
  if (!s.dump_path.empty()) {
    const std::vector<int> types = Roster(lmp, voice).values(atom->type);
    write_on_root([&] { return write_dump(types.data(), s.dump_path.c_str()); });
  }
  last_save = platform::walltime();
}

void Sampling::write_restart(FILE *file) {
  if (has_job()) communicator.meet(Communicator::Meeting::RESTART, false, settings.patience, voice);
  SavedJob saved = has_job() ? saved_job() : restarted;
  if (has_job() && universe->nworlds > 1)
    broadcast(communicator.ranks(), saved); // each partition writes a file
  if (comm->me == 0) write_record(file, saved);
}

} // namespace LAMMPS_NS::FESFM
