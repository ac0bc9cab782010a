#include "fix_fesfm.h"

#include <cmath>

#include "citeme.h"
#include "comm.h"
#include "compute_cv.h"
#include "fesfm_terms.h"
#include "modify.h"
#include "timer.h"
#include "update.h"

#ifdef FESFM_WITH_KOKKOS
#include "fesfm_kokkos.h"
#endif

using namespace LAMMPS_NS;
using namespace FESFM;

static const char CITATION[] =
    "fix fesfm command: https://arxiv.org/abs/2605.00337\n\n"
    "@Misc{LiuLi2026,\n"
    " author = {Zichen Liu and Tiejun Li},\n"
    " title = {FES-FM: Free Energy Surface Sampling via Reduced Flow Matching},\n"
    " year = 2026,\n"
    " eprint = {2605.00337},\n"
    " archivePrefix = {arXiv}\n"
    "}\n\n";

FixFESFM::FixFESFM(LAMMPS *lmp, int narg, char **arg, bool prefers_kokkos)
    : Fix(lmp, narg, arg),
      voice(lmp, "Fix fesfm"),
      settings(lmp, Arguments(voice, narg - 3, arg + 3), voice, prefers_kokkos),
      forces(lmp, {}),
      team(lmp, settings.shares_partitions) {
  if (lmp->citeme) lmp->citeme->add(CITATION);
  scalar_flag = vector_flag = global_freq = restart_global = 1;
  size_vector = 7;
  extscalar = extvector = 0;
  time_integrate = 1; // so that LAMMPS does not warn of atoms that stand still
}

int FixFESFM::setmask() { return FixConst::INITIAL_INTEGRATE | FixConst::POST_RUN; }

void FixFESFM::init() {
  if (update->whichflag == 1) vet_input(lmp, voice, groupbit);
}

void FixFESFM::setup(int /*vflag*/) { run = {}; }

// This waits for the first epoch: then every other fix has had its own setup, and 'pre no' cannot
// skip it.
void FixFESFM::begin_run() {
  forces.fixes = vet_input(lmp, voice, groupbit);
  std::vector<std::string> paths = settings.surface_files.paths();
  paths.insert(paths.end(), {settings.model_path, settings.dump_path, settings.checkpoint_path});
  for (const std::string &path : paths)
    if (!path.empty()) voice.on_root([&] { return fesfm_file_check(path.c_str()); });
  const Handle<fesfm_system> system = forces.start_here(groupbit, voice);
  vet_forces(lmp, forces, voice);
  if (job && !fesfm_job_matches(job.get(), system.get(), settings.cv(lmp, voice))) {
    report(lmp, "the atoms, the force field or the CVs have changed, so the job starts anew");
    job.reset();
  }
  forces.release();
  if (!job) start_job(system.get());
  run.begun = true;
  run.last_save = platform::walltime();
  run.has_timeout = timer->get_timeout_remain() > 0;
  team.messages = team.bytes = 0;
#ifdef FESFM_WITH_KOKKOS
  fesfm_kokkos::traffic() = {};
#endif
}

Handle<fesfm_terms> FixFESFM::terms_for_engine() {
  const fesfm_job_options &asked = settings.options;
  try {
    if (asked.engine != FESFM_ENGINE_CALLER)
      return read_terms(lmp, forces.fixes, voice, groupbit,
                        asked.engine == FESFM_ENGINE_AUTO && !asked.device);
    report(lmp, "engine lammps, as asked");
  } catch (const Uncovered &gap) {
    if (asked.engine == FESFM_ENGINE_BATCHED)
      voice.fail(fmt::format("Engine {} cannot run this input: {}. Use engine lammps",
                             asked.device ? "kokkos" : "batched", gap.what()));
    report(lmp, fmt::format("engine lammps: on the SIMD path, {}", gap.what()));
  }
  return nullptr;
}

void FixFESFM::start_job(const fesfm_system *system) {
  const Handle<fesfm_terms> terms = terms_for_engine();
  fesfm_job_options options = settings.options;
  forces.serve(options);
  options.team = team.describe();
  options.terms = terms.get();
  options.threads = comm->nthreads;
  options.unit_style = update->unit_style;
  options.energy_unit = unit_names(lmp).energy;
  options.length_unit = unit_names(lmp).length;

  const bool from_checkpoint =
      restarted.empty() && job_cvs == 0 && !settings.checkpoint_path.empty();
  const SavedJob checkpoint =
      from_checkpoint ? read_checkpoint(settings.checkpoint_path, team.ranks(), voice) : SavedJob();
  const SavedJob &saved = from_checkpoint ? checkpoint : restarted;
  const fesfm_cv *cv = settings.cv(lmp, voice);
  fesfm_job *made = nullptr;
  const fesfm_status status =
      saved.empty() ? fesfm_job_create(system, cv, settings.prior.get(), &options, &made)
                    : fesfm_job_resume(system, cv, settings.prior.get(), &options, saved.data(),
                                       int64_t(saved.size()), &made);
  job.reset(made);
  finish_call(status, saved.empty()     ? ""
                      : from_checkpoint ? ". To start anew, remove " + settings.checkpoint_path
                                        : ". To start anew, give the fix another ID");
  restarted = {};
  job_cvs = fesfm_cv_count(cv);
}

void FixFESFM::finish_call(fesfm_status status, const std::string &advice) {
  if (status != FESFM_OK && !all_ranks_come(world))
    abort_all(lmp, "Fix fesfm: " + std::string(fesfm_last_error()));
  const std::string cause = fesfm_last_error();
  forces.release();
  if (status == FESFM_OK) return;
  job.reset();
  run = {};
  const std::string &complaint = forces.complaint();
  voice.fail(cause + advice +
             (complaint.empty() ? "" : ". On a trial configuration LAMMPS said: " + complaint));
}

// The epoch comes before the step's own forces, so that these are the user's atoms' again.
void FixFESFM::initial_integrate(int /*vflag*/) {
  // Another fix goes on, or has just ended the run.
  if (run.converged || timer->is_timeout()) return;
  run.awaited = !team.meet(Team::Meeting::EPOCH, false, settings.patience, voice);
  if (!run.awaited) {
    report(lmp, "another partition has ended its run, so this one ends too");
    return end_run_here();
  }
  if (!run.begun) begin_run();
  finish_call(fesfm_job_epoch(job.get(), update->laststep - update->ntimestep));
  run.epochs++;
  after_epoch();
}

void FixFESFM::after_epoch() {
  run.converged = fesfm_job_progress(job.get()).converged;
  bool all_converged = run.converged;
  for (const Fix *fix : modify->get_fix_list())
    if (const auto *other = dynamic_cast<const FixFESFM *>(fix))
      all_converged &= other->run.converged || other->settings.options.tolerance == 0;
  if (all_converged) return end_run_here();

  // LAMMPS looks at its timer only every ten steps, and an epoch may take long.
  double state[2] = {platform::walltime() - run.last_save,
                     double(run.has_timeout && timer->get_timeout_remain() <= 0)};
  combine(team.ranks(), FESFM_MAX, state, 2);
  if (state[1] > 0) {
    report(lmp, "the wall time limit is reached");
    timer->force_timeout();
  } else if (state[0] > settings.save_interval) write_files();
}

// As fix halt does.
void FixFESFM::end_run_here() {
  timer->force_timeout();
  run.ended = true;
}

void FixFESFM::write_on_root(const std::function<fesfm_status()> &write) const {
  const std::string failure = outcome_on_root(team.ranks(), write);
  if (!failure.empty()) voice.fail(failure);
}

// The checkpoint comes first, since all else can be made from it.
Handle<fesfm_model> FixFESFM::write_files() {
  const Settings &s = settings;
  if (!s.checkpoint_path.empty()) {
    SavedJob saved;
    voice.check(save_job(job.get(), saved));
    write_on_root([&] {
      return fesfm_file_write(s.checkpoint_path.c_str(), saved.data(), int64_t(saved.size()));
    });
  }
  fesfm_model *made = nullptr;
  const fesfm_status status =
      (s.model_path.empty() ? fesfm_job_draft : fesfm_job_model)(job.get(), &made);
  Handle<fesfm_model> model(made);
  finish_call(status);
  if (!s.model_path.empty())
    write_on_root([&] { return fesfm_model_save(made, s.model_path.c_str()); });
  write_on_root([&] { return s.surface_files.write(made); });
  if (!s.dump_path.empty()) {
    const std::vector<int> types = Roster(lmp, voice).values(atom->type);
    write_on_root(
        [&] { return fesfm_job_write_dump(job.get(), types.data(), s.dump_path.c_str()); });
  }
  run.last_save = platform::walltime();
  return model;
}

void FixFESFM::report_traffic() const {
  const auto epochs = double(run.epochs);
  if (team.messages > 0)
    report(lmp, fmt::format("the ranks combined {:.3g} kB in {:.3g} messages an epoch",
                            team.bytes / 1e3 / epochs, team.messages / epochs));
#ifdef FESFM_WITH_KOKKOS
  if (const fesfm_kokkos::Traffic &sum = fesfm_kokkos::traffic(); sum.launches > 0)
    report(lmp,
           fmt::format("the device took {:.0f} launches, {:.3g} kB up and {:.3g} kB down an epoch",
                       sum.launches / epochs, sum.bytes_up / 1e3 / epochs,
                       sum.bytes_down / 1e3 / epochs));
#endif
}

void FixFESFM::post_run() {
  if (run.ended) timer->reset_timeout();
  if (run.awaited) team.meet(Team::Meeting::EPOCH, true, settings.patience, voice);
  run.begun = run.awaited = run.converged = run.ended = false;
  if (run.epochs == 0) return;
  const Handle<fesfm_model> model = write_files();
  voice.check(fesfm_job_summarize(job.get(), model.get()));
  report_traffic();
  voice.warn(fesfm_model_warnings(model.get()));
  run = {};
}

double FixFESFM::compute_scalar() {
  ComputeCV &cv = ComputeCV::find(lmp, settings.compute_id, voice);
  if (!job || fesfm_cv_count(cv.definition()) != job_cvs) return NAN;
  cv.compute_vector();
  return fesfm_job_free_energy(job.get(), cv.vector);
}

double FixFESFM::compute_vector(int n) {
  const fesfm_progress p = job ? fesfm_job_progress(job.get()) : fesfm_progress{};
  const double values[] = {p.mean_force_loss, p.transport_loss, p.sample_size, p.log_z,
                           p.error,           double(p.epochs), p.evaluations};
  return values[n];
}

void FixFESFM::write_restart(FILE *file) {
  SavedJob saved;
  if (job) {
    team.meet(Team::Meeting::RESTART, false, settings.patience, voice);
    voice.check(save_job(job.get(), saved));
  }
  if (comm->me == 0) write_record(file, job ? saved : restarted);
}

void FixFESFM::restart(char *record) { restarted = read_record(record, voice); }
