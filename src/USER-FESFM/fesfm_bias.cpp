#include "fesfm_bias.h"

#include <cmath>
#include <sstream>
#include <utility>

#include "../core/tuning/parameters.h"
#include "comm.h"
#include "compute_cv.h"
#include "fesfm_dynamics_input.h"
#include "fesfm_system.h"
#include "force.h"
#include "modify.h"
#include "timer.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

constexpr double PROGRESS_SECONDS = 6;
constexpr double UNKNOWN_ERROR = 100; // kT: a number, since a variable of LAMMPS takes no infinity

} // namespace

BiasedDynamics::BiasedDynamics(LAMMPS *lmp, Fix &fix, const Voice &voice, Settings settings)
    : Sampling(lmp, fix, voice, std::move(settings)), partition(lmp, false) {
  fix.size_vector = 9;
  fix.nevery = fix.virial_global_flag = fix.thermo_virial = 1;
}

// The bias goes in before the forces of ghosts are sent home. So it comes ahead of constraints and
// rigid bodies, in whatever order the fixes stand.
int BiasedDynamics::mask() const {
  using namespace FixConst;
  return PRE_NEIGHBOR | PRE_FORCE_RESPA | PRE_REVERSE | END_OF_STEP | POST_RUN;
}

void BiasedDynamics::init() {
  std::fill_n(fix.virial, 6, 0);
  respa_level = 0;
  if (update->whichflag == 1) require_dynamics(lmp, fix, voice);
}

void BiasedDynamics::check(fesfm_status status, const std::string &advice) {
  if (status == FESFM_OK) return;
  const std::string cause = fesfm_last_error();
  job.reset();
  run = {};
  voice.fail(cause + advice);
}

void BiasedDynamics::start_job(const fesfm_run &setting) {
  fesfm_dynamics_options options{settings.options,
                                 partition.describe(),
                                 settings.height,
                                 averages.describe(),
                                 settings.measures_diffusion ? unit_names(lmp).time : nullptr,
                                 !settings.convergence_path.empty()};
  options.job.team = communicator.describe();
  options.job.context = &reporter;
  options.job.log = Reporter::write;
  std::string advice;
  const SavedJob saved = job_to_resume(advice);
  fesfm_dynamics *made = nullptr;
  const fesfm_status status =
      fesfm_dynamics_create(&options, &setting, saved.data(), int64_t(saved.size()), &made);
  job.reset(made);
  check(status, advice);
  forget_resumed();
}

void BiasedDynamics::prepare_run() {
  check_paths();
  averages.vet();
  averages.forget_schedule();
  local.reset();
  driving = driving_forces(lmp, {"^efield", "^addforce", "^gravity"});
  moving_groups = integrated_groups(lmp);
  roster.emplace(lmp, voice);
  const std::vector<double> unwrapped = roster->unwrapped();
  const Constraints rigid = read_constraints(lmp, *roster);
  Handle<fesfm_system> placed = system_at(lmp, *roster, moving_groups, unwrapped, rigid, voice);
  const std::vector<unsigned char> traits = traits_of_atoms(lmp, *roster, fix, rigid.understood);
  const bool forces_early = has_early_forces(lmp, fix);
  const fesfm_run setting{placed.get(),
                          settings.cv(lmp, voice),
                          unwrapped.data(),
                          traits.data(),
                          update->dt * update->dt * force->ftm2v,
                          has_barostat(lmp),
                          forces_early,
                          forces_early && force->newton,
                          force_field_hash(lmp, *roster),
                          update->dt};
  const char *difference = job ? fesfm_dynamics_difference(job.get(), &setting) : nullptr;
  if (difference)
    report(lmp,
           fmt::format("this run differs from the last in {}, so the job starts anew", difference));
  if (communicator.meet(Communicator::Meeting::SETUP, difference, settings.patience, voice))
    job.reset();
  if (job) check(fesfm_dynamics_begin(job.get(), &setting));
  else start_job(setting);
  system = std::move(placed);
  run = {};
  local.emplace(lmp, fesfm_dynamics_part(job.get()), setting.cv, *roster,
                ComputeCV::find(lmp, settings.compute_id, voice), &fix, voice);
  local->wants_ghosts = setting.ghost_forces;
}

void BiasedDynamics::pre_neighbor() {
  if (local) local->forget_atoms();
}

// Under respa it acts on the innermost level, which can follow the stiffest wall.
void BiasedDynamics::pre_reverse(bool is_setup) {
  if (respa_level > 0) return;
  if (is_setup || !job || !local) prepare_run();
  local->prepare();
  const fesfm_box box = current_box(lmp);
  voice.check(
      fesfm_dynamics_bias(job.get(), &box, numbers_of(atom->x), numbers_of(atom->f), fix.virial));
}

// By now every other fix has had its setup, even with 'pre no'.
void BiasedDynamics::take_first_step() {
  voice.warn(driving + doubts_about_dynamics(lmp, settings.options.temperature));
  run.measures_heat = has_inertia(lmp);
  for (Fix *other : modify->get_fix_list())
    if (other->dof_flag) run.constraints += double(other->dof(0));
  last_save = run.start = run.last_report = platform::walltime();
}

// A velocity that is exactly 0 is held there.
void BiasedDynamics::measure_heat(fesfm_step &step) const {
  step.freedom = comm->me == 0 ? -run.constraints : 0;
  for (int i = 0; i < atom->nlocal; i++) {
    if (!(atom->mask[i] & moving_groups)) continue;
    const double *v = atom->v[i];
    step.kinetic += force->mvv2e * mass_of(atom, i) * (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    step.freedom += (v[0] != 0) + (v[1] != 0) + (v[2] != 0);
  }
}

bool BiasedDynamics::pool(bool ends) {
  const bool any_ends =
      communicator.meet(Communicator::Meeting::EPOCH, ends, settings.patience, voice);
  check(fesfm_dynamics_update(job.get()));
  return any_ends;
}

void BiasedDynamics::end_of_step() {
  if (run.is_over) return;
  if (run.steps++ == 0) take_first_step();
  fesfm_step step{numbers_of(atom->f), atom->nlocal, 0, 0};
  if (run.measures_heat && fesfm_dynamics_status_of(job.get()).wants_kinetic) measure_heat(step);
  const bool is_due = fesfm_dynamics_record(job.get(), numbers_of(atom->x), &step);
  check(averages.sample(job.get(), fix));
  if (!settings.dump_path.empty() && fesfm_dynamics_status_of(job.get()).wants_frame &&
      roster->holds())
    fesfm_dynamics_keep_frame(job.get(), roster->unwrapped().data());
  if (comm->me == 0 && platform::walltime() - run.last_report > PROGRESS_SECONDS) report_progress();
  if (run.steps % SIGNAL_STEPS == 1) heed_signals();
  if (!is_due) return;

  const bool others_end = pool(false);
  if (others_end) report(lmp, "another partition has ended its run, so this one ends too");
  run.is_over = others_end || fesfm_dynamics_status_of(job.get()).converged;
  if (run.is_over) return halt();
  double unsaved = platform::walltime() - last_save;
  combine(communicator.ranks(), FESFM_MAX, &unsaved, 1);
  if (unsaved > settings.save_interval) write_files(false);
}

void BiasedDynamics::heed_signals() {
  if (!run.signals) run.signals = Signals::catch_them();
  double have_come = Signals::have_come();
  combine(world, FESFM_MAX, &have_come, 1);
  if (have_come == 0) return;
  report(lmp, "a signal ends the run");
  timer->force_timeout();
}

void BiasedDynamics::report_progress() {
  const fesfm_dynamics_status now = fesfm_dynamics_status_of(job.get());
  run.last_report = platform::walltime();
  const auto planned = double(update->laststep - update->ntimestep);
  const double left = settings.options.tolerance > 0 ? std::min(now.steps_left, planned) : planned;
  const std::string state = now.approaching         ? "bringing the CVs into their range"
                            : std::isinf(now.error) ? "exploring"
                                                    : fmt::format("error {:.3g} kT, {:.0f} passes",
                                                                  now.error, now.passes);
  const std::string outlook =
      left < 0 ? "unknown"
               : fmt::format("{:.0f} s", left * (run.last_report - run.start) / double(run.steps));
  report(lmp, fmt::format("step {}: {}, time left {}", update->ntimestep, state, outlook));
}

SavedJob BiasedDynamics::saved_job() {
  SavedJob saved;
  write_on_root([&] {
    return save_job(
        [&](void **state, int64_t *size) { return fesfm_dynamics_save(job.get(), state, size); },
        saved);
  });
  return saved;
}

// The checkpoint comes first, since all else can be made from it.
void BiasedDynamics::write_files(bool summarizes) {
  write_checkpoint();
  const std::string doubts = driving + doubts_about_dynamics(lmp, settings.options.temperature);
  Handle<fesfm_model> model;
  write_on_root([&] {
    fesfm_model *made = nullptr;
    const fesfm_status status = fesfm_dynamics_model(job.get(), doubts.c_str(), &made);
    model.reset(made);
    return status;
  });
  double exists = model ? 1 : 0;
  combine(communicator.ranks(), FESFM_MAX, &exists, 1);
  last_save = platform::walltime();
  if (exists > 0)
    write_results(model.get(), [&](const int *types, const char *path) {
      return fesfm_dynamics_write_dump(job.get(), types, path);
    });
  if (summarizes && exists > 0) summarize(model.get());
  else if (summarizes)
    voice.warn(
        fesfm_dynamics_status_of(job.get()).approaching
            ? "The CVs have not reached their range, so there is no surface, and no file of "
              "it is written. Run more steps, or check the range."
            : "There are too few samples for a surface, so no file of it is written. Run more "
              "steps.");
}

// Each partition has a log of its own.
void BiasedDynamics::summarize(const fesfm_model *model) {
  std::string summary;
  const auto append = [](void *text, const char *line) {
    (*static_cast<std::string *>(text) += line) += '\n';
  };
  write_on_root([&] { return fesfm_dynamics_summarize(job.get(), model, append, &summary); });
  std::istringstream text(broadcast_text(communicator.ranks(), summary));
  for (std::string line; std::getline(text, line);) report(lmp, line);
  voice.warn(broadcast_text(communicator.ranks(), model ? fesfm_model_warnings(model) : ""));
}

void BiasedDynamics::post_run() {
  end_run();
  if (!job || update->whichflag != 1) return;
  if (!run.is_over) pool(true);
  auto steps = double(run.steps);
  combine(communicator.ranks(), FESFM_MAX, &steps, 1);
  const Run ended = std::exchange(run, {}); // which holds off the signals for the files
  if (steps > 0) write_files(true);
}

double BiasedDynamics::scalar() { return job ? fesfm_dynamics_free_energy(job.get()) : NAN; }

double BiasedDynamics::vector(int n) const {
  const fesfm_dynamics_status now =
      job ? fesfm_dynamics_status_of(job.get()) : fesfm_dynamics_status{};
  const double values[] = {0,
                           0,
                           now.passes,
                           0,
                           job && std::isfinite(now.error) ? now.error : UNKNOWN_ERROR,
                           double(now.steps),
                           now.samples,
                           now.energy,
                           now.weight};
  return values[n];
}

} // namespace LAMMPS_NS::FESFM
