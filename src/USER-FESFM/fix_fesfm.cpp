#include "fix_fesfm.h"

#include <climits>
#include <cmath>

#include "comm.h"
#include "compute_cv.h"
#include "fesfm_terms.h"
#include "force.h"
#include "modify.h"
#include "timer.h"
#include "update.h"

#ifdef FESFM_WITH_KOKKOS
#include "fesfm_kokkos.h"
#endif

using namespace LAMMPS_NS;
using namespace FESFM;

FixFESFM::FixFESFM(LAMMPS *lmp, int narg, char **arg, bool is_kokkos)
    : Fix(lmp, narg, arg), voice(lmp, "Fix fesfm"), forces(lmp, {}), team(lmp, true) {
  if (is_kokkos) use_kokkos();
  Arguments words(voice, narg - 3, arg + 3);
  options.temperature = words.positive("the temperature");
  options.boltzmann = force->boltz;
  options.seed = words.seed();
  compute_id = words.word("the compute ID");
  const auto count = [&](const std::string &name) { return int(words.integer(name, 1, INT_MAX)); };
  words.keywords({
      {"prior",
       [&](auto &) { prior = words.parse<fesfm_prior>(fesfm_prior_parse, options.temperature); }},
      {"model", [&](auto &name) { model_path = words.output(name); }},
      {"fes", [&](auto &name) { surface_path = words.output(name); }},
      {"plot", [&](auto &name) { plot_path = words.output(name); }},
      {"dump", [&](auto &name) { dump_path = words.output(name); }},
      {"frames", [&](auto &name) { options.frames = count(name); }},
      {"range", [&](auto &) { read_ranges(words); }},
      {"bins", [&](auto &name) { options.bins = count(name); }},
      {"tolerance", [&](auto &name) { options.tolerance = words.positive(name); }},
      {"walkers", [&](auto &name) { options.walkers = count(name); }},
      {"steps", [&](auto &name) { options.steps = count(name); }},
      {"engine", [&](auto &name) { choose_engine(words.word(name)); }},
      {"share", [&](auto &name) { team = Team(lmp, words.yes_or_no(name)); }},
      {"wait", [&](auto &name) { patience = words.positive(name); }},
      {"save", [&](auto &name) { save_interval = words.positive(name); }},
      {"warmup", [&](auto &name) { options.warmup = int(words.integer(name, 0, INT_MAX)); }},
      {"epsilon", [&](auto &name) { options.epsilon = words.positive(name); }},
      {"flatten", [&](auto &name) { options.unflattened = !words.yes_or_no(name); }},
  });
  if (!prior)
    voice.fail(
        "The prior is missing. Add 'prior temper Thigh', 'prior hessian' or 'prior gaussian "
        "sigma'");
  if (dump_path.empty()) options.frames = 0;
  else if (options.frames == 0)
    options.frames = int(std::clamp<bigint>(3'000'000 / (atom->natoms + 1), 1, 1000));
  voice.check(fesfm_job_check_options(&options, find_cv()));

  forces.serve(options);
  options.team = team.describe();
  vector_flag = global_freq = 1;
  size_vector = 7;
  extvector = 0;
  time_integrate = 1; // so that LAMMPS does not warn of atoms that stand still
}

void FixFESFM::read_ranges(Arguments &words) {
  const int dims = fesfm_cv_count(find_cv());
  for (int a = 0; a < dims; a++) {
    const std::optional<double> low = words.bound(-HUGE_VAL), high = words.bound(HUGE_VAL);
    if (!low || !high || !(*low < *high))
      voice.fail(
          fmt::format("The range of CV {} is missing or empty. Give a lower and then a higher end "
                      "for each of the {} CVs, or NULL for no end",
                      a + 1, dims));
    options.range[a][0] = *low;
    options.range[a][1] = *high;
  }
}

void FixFESFM::use_kokkos() {
#ifdef FESFM_WITH_KOKKOS
  options.device = fesfm_kokkos::device();
#else
  voice.fail(
      "This build has no engine kokkos. Build with Kokkos (-D FESFM_KOKKOS=ON), or use engine "
      "batched");
#endif
}

void FixFESFM::choose_engine(const std::string &name) {
  if (name != "auto" && name != "lammps" && name != "batched" && name != "kokkos")
    voice.fail(fmt::format("Engine '{}' is unknown. Use auto, lammps, batched or kokkos", name));
  options.engine = name == "auto"     ? FESFM_ENGINE_AUTO
                   : name == "lammps" ? FESFM_ENGINE_CALLER
                                      : FESFM_ENGINE_BATCHED;
  if (name == "kokkos") use_kokkos();
  else if (name != "auto") options.device = nullptr;
}

int FixFESFM::setmask() { return FixConst::INITIAL_INTEGRATE | FixConst::POST_RUN; }

const fesfm_cv *FixFESFM::find_cv() const {
  Compute *found = modify->get_compute_by_id(compute_id);
  if (!found)
    voice.fail(
        fmt::format("Compute {} does not exist. Define it first, with 'compute {} all cv ...'",
                    compute_id, compute_id));
  const auto *cv = dynamic_cast<ComputeCV *>(found);
  if (!cv)
    voice.fail(fmt::format("Compute {} has the style {}. Give the ID of a compute cv", compute_id,
                           found->style));
  return cv->definition();
}

void FixFESFM::init() {
  if (update->whichflag != 1) return;
  forces.fixes = vet_input(lmp, voice, groupbit);
  for (const std::string &path : {model_path, surface_path, plot_path, dump_path})
    if (!path.empty()) voice.on_root([&] { return fesfm_file_check(path.c_str()); });
}

// The job is made in the first epoch, when every other fix has had its own setup.
void FixFESFM::setup(int /*vflag*/) { checked = false; }

void FixFESFM::finish_call(fesfm_status status) {
  if (status != FESFM_OK && !all_ranks_come(world))
    abort_all(lmp, "Fix fesfm: " + std::string(fesfm_last_error()));
  forces.release();
  if (status == FESFM_OK) return;
  job.reset();
  const std::string complaint = forces.complaint();
  checked = false;
  voice.fail(fesfm_last_error() +
             (complaint.empty() ? "" : ". On a trial configuration LAMMPS said: " + complaint));
}

void FixFESFM::start_job(const fesfm_system *system) {
  Handle<fesfm_terms> terms;
  try {
    if (options.engine != FESFM_ENGINE_CALLER)
      terms = read_terms(lmp, forces.fixes, voice, groupbit, options.engine == FESFM_ENGINE_AUTO);
    else report(lmp, "engine lammps, as asked");
  } catch (const Uncovered &gap) {
    if (options.engine == FESFM_ENGINE_BATCHED)
      voice.fail(fmt::format("Engine {} cannot run this input: {}. Use engine lammps",
                             options.device ? "kokkos" : "batched", gap.what()));
    report(lmp, fmt::format("engine lammps: on the SIMD path, {}", gap.what()));
  }
  fesfm_job_options all = options;
  all.terms = terms.get();
  all.threads = comm->nthreads;
  all.unit_style = update->unit_style;
  all.energy_unit = unit_names(lmp).energy;
  all.length_unit = unit_names(lmp).length;
  team.messages = team.bytes = 0;
#ifdef FESFM_WITH_KOKKOS
  fesfm_kokkos::traffic() = {};
#endif
  fesfm_job *made = nullptr;
  const fesfm_status status = fesfm_job_create(system, find_cv(), prior.get(), &all, &made);
  job.reset(made);
  epochs_written = 0;
  finish_call(status);
}

// The epoch comes before the step's own forces, so that these are the user's atoms' again.
void FixFESFM::initial_integrate(int /*vflag*/) {
  running = !team.any_partition(false, patience, voice);
  if (!running) {
    report(lmp, "another partition has ended its run, so this one ends too");
    return end_run_here();
  }
  if (!checked) {
    const Handle<fesfm_system> system = forces.start_here(groupbit, voice);
    vet_forces(lmp, forces, voice);
    if (job && !fesfm_job_matches(job.get(), system.get(), find_cv())) {
      report(lmp, "the atoms, the force field or the CVs have changed, so the job starts anew");
      job.reset();
    }
    forces.release();
    if (!job) start_job(system.get());
    checked = true;
    last_save = platform::walltime();
  }
  finish_call(fesfm_job_epoch(job.get(), update->laststep - update->ntimestep));
  if (fesfm_job_progress(job.get()).converged) return end_run_here();
  double elapsed = platform::walltime() - last_save;
  combine(team.ranks(), FESFM_MAX, &elapsed, 1);
  if (elapsed > save_interval) write_files();
}

// As fix halt does.
void FixFESFM::end_run_here() {
  timer->force_timeout();
  ended_run = true;
}

Handle<fesfm_model> FixFESFM::write_files() {
  fesfm_model *made = nullptr;
  const fesfm_status status = fesfm_job_model(job.get(), &made);
  Handle<fesfm_model> model(made);
  finish_call(status);
  const std::vector<int> types = Roster(lmp, voice).values(atom->type);
  const std::string failure = outcome_on_root(team.ranks(), [&] {
    fesfm_status written =
        model_path.empty() ? FESFM_OK : fesfm_model_save(made, model_path.c_str());
    if (written == FESFM_OK && !surface_path.empty())
      written = fesfm_model_write_surface(made, 1, 0, surface_path.c_str());
    if (written == FESFM_OK && !plot_path.empty())
      written = fesfm_model_write_plot(made, 1, plot_path.c_str());
    if (written == FESFM_OK && !dump_path.empty())
      written = fesfm_job_write_dump(job.get(), types.data(), dump_path.c_str());
    return written;
  });
  if (!failure.empty()) voice.fail(failure);
  last_save = platform::walltime();
  return model;
}

void FixFESFM::report_traffic() const {
  const auto epochs = double(epochs_written);
  if (team.messages > 0)
    report(lmp, fmt::format("{} ranks combined {:.3g} kB in {:.3g} messages an epoch",
                            options.team.ranks, team.bytes / 1e3 / epochs, team.messages / epochs));
#ifdef FESFM_WITH_KOKKOS
  if (const fesfm_kokkos::Traffic &sum = fesfm_kokkos::traffic();
      options.device && sum.launches > 0)
    report(lmp,
           fmt::format("the device took {:.0f} launches, {:.3g} kB up and {:.3g} kB down an epoch",
                       sum.launches / epochs, sum.bytes_up / 1e3 / epochs,
                       sum.bytes_down / 1e3 / epochs));
#endif
}

void FixFESFM::post_run() {
  if (ended_run) timer->reset_timeout();
  if (running) team.any_partition(true, patience, voice);
  ended_run = running = false;
  if (!job || !checked || fesfm_job_progress(job.get()).epochs == epochs_written) return;
  const Handle<fesfm_model> model = write_files();
  epochs_written = fesfm_job_progress(job.get()).epochs;
  voice.check(fesfm_job_summarize(job.get(), model.get()));
  report_traffic();
  voice.warn(fesfm_model_warnings(model.get()));
}

double FixFESFM::compute_vector(int n) {
  const fesfm_progress p = job ? fesfm_job_progress(job.get()) : fesfm_progress{};
  const double values[] = {p.mean_force_loss, p.transport_loss, p.sample_size, p.log_z,
                           p.error,           double(p.epochs), p.evaluations};
  return values[n];
}
