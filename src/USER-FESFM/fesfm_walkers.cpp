#include "fesfm_walkers.h"

#include <cmath>

#include "../core/tuning/parameters.h"
#include "comm.h"
#include "compute_cv.h"
#include "fesfm_terms.h"
#include "fix_fesfm.h"
#include "modify.h"
#include "timer.h"
#include "update.h"

#ifdef FESFM_WITH_KOKKOS
#include "fesfm_dynamics_input.h"
#include "fesfm_kokkos.h"
#endif

namespace LAMMPS_NS::FESFM {

Walkers::Walkers(LAMMPS *lmp, Fix &fix, const Voice &voice, Settings settings)
    : Sampling(lmp, fix, voice, std::move(settings)), forces(lmp, {}) {
  forces.on_evaluation = [this] { show_life(); };
  fix.size_vector = 7;
  fix.time_integrate = 1; // so that LAMMPS does not warn of atoms that stand still
}

void Walkers::init() {
  if (update->whichflag == 1) vet_input(lmp, voice, fix.groupbit);
}

// This waits for the first epoch: then every other fix has had its own setup, and 'pre no' cannot
// skip it.
void Walkers::begin_run() {
  run.signals = Signals::catch_them();
  run.has_timeout = timer->get_timeout_remain() > 0;
  forces.fixes = vet_input(lmp, voice, fix.groupbit);
  check_paths();
  const Handle<fesfm_system> system = forces.start_here(fix.groupbit, voice);
  vet_forces(lmp, forces, voice);
  inspector.emplace(lmp, forces, Roster(lmp, voice).members(fix.groupbit),
                    settings.options.boltzmann * settings.options.temperature);
  inspector->check_start(voice);
  averages.vet_for_walkers(forces);
  if (job && !fesfm_job_matches(job.get(), system.get(), settings.cv(lmp, voice))) {
    report(lmp, "the atoms, the force field or the CVs have changed, so the job starts anew");
    job.reset();
  }
  forces.release();
  if (!job) start_job(system.get());
  // The energy of fix gravity jumps back at the face of the box, which hides that it drives.
  fesfm_job_doubt(job.get(), driving_forces(lmp, {"^gravity"}).c_str());
  fesfm_job_inspect(job.get(), Inspector::inspect, &*inspector);
  const fesfm_quantities quantities = averages.describe();
  voice.check(fesfm_job_average(job.get(), &quantities, Averages::measure, &averages));
  voice.check(fesfm_job_keep_history(job.get(), !settings.convergence_path.empty()));
  fesfm_job_set_height(job.get(), settings.height);
  fesfm_job_use_paper_flow(job.get(), settings.has_paper_flow);
  fesfm_job_watch(
      job.get(),
      [](void *self, int together) {
        return int(static_cast<Walkers *>(self)->cuts_short(together));
      },
      this);
  run.begun = true;
  last_save = platform::walltime();
  communicator.messages = communicator.bytes = 0;
#ifdef FESFM_WITH_KOKKOS
  fesfm_kokkos::traffic() = {};
#endif
}

Handle<fesfm_terms> Walkers::terms_for_engine(const fesfm_system *system) {
  const fesfm_job_options &asked = settings.options;
  try {
    if (asked.engine != FESFM_ENGINE_CALLER)
      return read_terms(lmp, forces.fixes, voice,
                        {system, fix.groupbit, asked.boltzmann * asked.temperature});
    report(lmp, "engine lammps, as asked");
  } catch (const Uncovered &gap) {
    if (asked.engine == FESFM_ENGINE_BATCHED)
      voice.fail(fmt::format("Engine {} cannot run this input: {}. Use engine lammps",
                             asked.device ? "kokkos" : "batched", gap.what()));
    report(lmp, fmt::format("engine lammps: on the SIMD path, {}", gap.what()));
  }
  return nullptr;
}

void Walkers::start_job(const fesfm_system *system) {
  settings.check_outputs(fesfm_cv_count(settings.cv(lmp, voice)), voice);
  const Handle<fesfm_terms> terms = terms_for_engine(system);
  fesfm_job_options options = settings.options;
  forces.serve(options);
  options.team = communicator.describe();
  options.terms = terms.get();
  options.threads = comm->nthreads;

  std::string advice;
  const SavedJob saved = job_to_resume(advice);
  const fesfm_cv *cv = settings.cv(lmp, voice);
  fesfm_job *made = nullptr;
  const fesfm_status status =
      saved.empty() ? fesfm_job_create(system, cv, settings.prior.get(), &options, &made)
                    : fesfm_job_resume(system, cv, settings.prior.get(), &options, saved.data(),
                                       int64_t(saved.size()), &made);
  job.reset(made);
  finish_call(status, advice);
  forget_resumed();
  job_cvs = fesfm_cv_count(cv);
}

void Walkers::finish_call(fesfm_status status, const std::string &advice) {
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
void Walkers::initial_integrate() {
  // Another fix goes on, or has just ended the run.
  if (run.converged || timer->is_timeout()) return;
  run.awaited = !communicator.meet(Communicator::Meeting::EPOCH, false, settings.patience, voice);
  if (!run.awaited) {
    report(lmp, "another partition has ended its run, so this one ends too");
    return halt();
  }
  run.busy_since = platform::walltime();
  if (!run.begun) begin_run();
  finish_call(fesfm_job_epoch(job.get(), update->laststep - update->ntimestep));
  fesfm_job_doubt(job.get(), inspector->doubts().c_str());
  run.epochs++;
  after_epoch();
}

void Walkers::show_life() const {
  const double now = platform::walltime();
  if (run.busy_since == 0 || now - std::max(last_report_time(), run.busy_since) < SILENT_SECONDS)
    return;
  report(lmp,
         fmt::format("still at work, {:.0f} s into {}", now - run.busy_since,
                     job ? fmt::format("epoch {}",
                                       std::max<int64_t>(fesfm_job_progress(job.get()).epochs, 1))
                         : "the set-up"));
}

bool Walkers::must_end() const {
  return Signals::have_come() || (run.has_timeout && timer->get_timeout_remain() <= 0);
}

// A short epoch may end by itself, so that the job would go on as if it had not been stopped.
bool Walkers::cuts_short(bool together) {
  show_life();
  if (run.end_asked == 0 && must_end()) run.end_asked = platform::walltime();
  double cuts = run.end_asked > 0 && platform::walltime() > run.end_asked + GRACE_SECONDS;
  if (together && comm->nprocs > 1) combine(world, FESFM_MAX, &cuts, 1);
  return cuts > 0;
}

void Walkers::after_epoch() {
  run.converged = fesfm_job_progress(job.get()).converged;
  bool all_converged = run.converged;
  for (const Fix *any : modify->get_fix_list())
    if (const auto *other = dynamic_cast<const FixFESFM *>(any))
      all_converged &= !other->way().needs_more();
  if (all_converged) return halt();

  // LAMMPS looks at its timer only every ten steps, and an epoch may take long.
  double state[3] = {platform::walltime() - last_save, double(must_end()),
                     double(Signals::have_come())};
  combine(communicator.ranks(), FESFM_MAX, state, 3);
  if (state[1] > 0) {
    report(lmp, state[2] > 0 ? "a signal ends the run" : "the wall time limit is reached");
    timer->force_timeout();
  } else if (state[0] > settings.save_interval) write_files();
}

SavedJob Walkers::saved_job() {
  SavedJob saved;
  voice.check(save_job(
      [&](void **state, int64_t *size) { return fesfm_job_save(job.get(), state, size); }, saved));
  return saved;
}

// The checkpoint comes first, since all else can be made from it.
Handle<fesfm_model> Walkers::write_files() {
  write_checkpoint();
  fesfm_model *made = nullptr;
  const fesfm_status status =
      (settings.model_path.empty() ? fesfm_job_draft : fesfm_job_model)(job.get(), &made);
  Handle<fesfm_model> model(made);
  finish_call(status);
  write_results(made, [&](const int *types, const char *path) {
    return fesfm_job_write_dump(job.get(), types, path);
  });
  return model;
}

void Walkers::report_traffic() const {
  const auto epochs = double(run.epochs);
  if (communicator.messages > 0)
    report(lmp, fmt::format("the ranks combined {:.3g} kB in {:.3g} messages an epoch",
                            communicator.bytes / 1e3 / epochs, communicator.messages / epochs));
#ifdef FESFM_WITH_KOKKOS
  if (const fesfm_kokkos::Traffic &sum = fesfm_kokkos::traffic(); sum.launches > 0)
    report(lmp,
           fmt::format("the device took {:.0f} launches, {:.3g} kB up and {:.3g} kB down an epoch",
                       sum.launches / epochs, sum.bytes_up / 1e3 / epochs,
                       sum.bytes_down / 1e3 / epochs));
#endif
}

void Walkers::post_run() {
  end_run();
  if (run.awaited) communicator.meet(Communicator::Meeting::EPOCH, true, settings.patience, voice);
  run.begun = run.awaited = run.converged = false;
  if (run.epochs == 0) {
    run = {};
    return;
  }
  const Handle<fesfm_model> model = write_files();
  voice.check(fesfm_job_summarize(job.get(), model.get()));
  report_traffic();
  voice.warn(fesfm_model_warnings(model.get()));
  run = {};
}

double Walkers::scalar() {
  ComputeCV &cv = ComputeCV::find(lmp, settings.compute_id, voice);
  if (!job || fesfm_cv_count(cv.definition()) != job_cvs) return NAN;
  cv.compute_vector();
  return fesfm_job_free_energy(job.get(), cv.vector);
}

double Walkers::vector(int n) const {
  const fesfm_progress p = job ? fesfm_job_progress(job.get()) : fesfm_progress{};
  const double values[] = {p.mean_force_loss, p.transport_loss, p.sample_size, p.log_z,
                           p.error,           double(p.epochs), p.evaluations};
  return values[n];
}

} // namespace LAMMPS_NS::FESFM
