#include "fesfm_settings.h"

#include <algorithm>
#include <climits>

#include "../core/tuning/parameters.h"
#include "compute_cv.h"
#include "force.h"
#include "update.h"

#ifdef FESFM_WITH_KOKKOS
#include "fesfm_kokkos.h"
#endif

namespace LAMMPS_NS::FESFM {

namespace {

const fesfm_device *kokkos_device([[maybe_unused]] const Voice &voice) {
#ifdef FESFM_WITH_KOKKOS
  return fesfm_kokkos::device();
#else
  voice.fail(
      "This build has no engine kokkos. Build with Kokkos (-D FESFM_KOKKOS=ON), or use engine "
      "batched");
#endif
}

void choose_engine(const std::string &name, bool prefers_kokkos, const Voice &voice,
                   fesfm_job_options &options) {
  if (name != "auto" && name != "lammps" && name != "batched" && name != "kokkos")
    voice.fail(fmt::format("Engine '{}' is unknown. Use auto, lammps, batched or kokkos", name));
  options.engine = name == "auto"     ? FESFM_ENGINE_AUTO
                   : name == "lammps" ? FESFM_ENGINE_CALLER
                                      : FESFM_ENGINE_BATCHED;
  if (name == "kokkos" || (name == "auto" && prefers_kokkos)) options.device = kokkos_device(voice);
}

void read_ranges(Arguments &words, int dims, const Voice &voice, fesfm_job_options &options) {
  const std::vector<double> ends = words.numbers();
  if (dims > FESFM_MAX_CVS) { // any range will do for the job to refuse it
    options.range[0][1] = 1;
    return;
  }
  for (int a = 0; a < dims; a++) {
    if (ends.size() != 2 * size_t(dims) || !(ends[2 * a] < ends[2 * a + 1]))
      voice.fail(
          fmt::format("The range of CV {} is missing or empty. Give a lower and then a higher end "
                      "for each of the {} CVs, or NULL for no end",
                      a + 1, dims));

    options.range[a][0] = ends[2 * a];
    options.range[a][1] = ends[2 * a + 1];
  }
}

} // namespace

Settings::Settings(LAMMPS *lmp, Arguments words, const Voice &voice, bool prefers_kokkos) {
  options.temperature = words.positive("the temperature");
  options.boltzmann = lmp->force->boltz;
  options.seed = words.seed();
  compute_id = words.word("the compute ID");
  options.frames = int(std::clamp<bigint>(3'000'000 / (lmp->atom->natoms + 1), 1, 1000));
  std::string engine = "auto", flow = "spline";
  const auto count = [&](const std::string &name) { return int(words.integer(name, 1, INT_MAX)); };
  surface_files.read(
      words,
      {
          {"prior",
           [&](auto &) {
             prior = words.parse<fesfm_prior>(fesfm_prior_parse, options.temperature);
           }},
          {"model", [&](auto &name) { model_path = words.output(name); }},
          {"dump", [&](auto &name) { dump_path = words.output(name); }},
          {"checkpoint", [&](auto &name) { checkpoint_path = words.output(name); }},
          {"convergence", [&](auto &name) { convergence_path = words.output(name); }},
          {"average",
           [&](auto &name) {
             for (const std::string &word : words.references(name)) averaged.push_back(word);
           }},
          {"diffusion", [&](auto &name) { measures_diffusion = words.yes_or_no(name); }},
          {"frames", [&](auto &name) { options.frames = count(name); }},
          {"range",
           [&](auto &) { read_ranges(words, fesfm_cv_count(cv(lmp, voice)), voice, options); }},
          {"height", [&](auto &name) { height = words.positive(name); }},
          {"bins", [&](auto &name) { options.bins = count(name); }},
          {"tolerance", [&](auto &name) { options.tolerance = words.positive(name); }},
          {"walkers", [&](auto &name) { options.walkers = count(name); }},
          {"steps", [&](auto &name) { options.steps = count(name); }},
          {"engine", [&](auto &name) { engine = words.word(name); }},
          {"flow", [&](auto &name) { flow = words.word(name); }},
          {"share", [&](auto &name) { shares_partitions = words.yes_or_no(name); }},
          {"wait", [&](auto &name) { patience = words.positive(name); }},
          {"save", [&](auto &name) { save_interval = words.positive(name); }},
          {"warmup", [&](auto &name) { options.warmup = int(words.integer(name, 0, INT_MAX)); }},
          {"epsilon", [&](auto &name) { options.epsilon = words.positive(name); }},
          {"flatten", [&](auto &name) { options.unflattened = !words.yes_or_no(name); }},
      });
  if (flow != "spline" && flow != "paper")
    voice.fail(fmt::format("Flow '{}' is unknown. Use spline or paper", flow));
  has_paper_flow = flow == "paper";
  if (has_paper_flow && !prior)
    voice.fail(
        "The paper's flow follows a path, so it needs a prior. Add one, or use 'flow spline'");
  const bool tunes_walkers =
      options.walkers || options.steps || options.warmup || options.epsilon > 0 || engine != "auto";
  if (!prior && tunes_walkers)
    voice.fail(
        "The prior is missing: walkers, steps, warmup, epsilon and engine are for walkers. Add "
        "'prior temper Thigh', 'prior hessian' or 'prior gaussian sigma'; or leave them out, and "
        "the fix acts inside your own dynamics");
  if (measures_diffusion && prior)
    voice.fail(
        "Walkers have no time, so they give no diffusion coefficient. Leave out 'prior', and the "
        "fix acts inside your own dynamics");
  if (measures_diffusion) voice.check(fesfm_dynamics_check_diffusion(cv(lmp, voice)));
  if (model_path.empty() && (measures_diffusion || !averaged.empty()))
    voice.fail("The results of average and diffusion go into the model. Add 'model FILE'");
  if (height > MOST_HEIGHT)
    voice.fail(fmt::format("The height is {} kT. Give at most {}", height, MOST_HEIGHT));
  if (prior) choose_engine(engine, prefers_kokkos, voice, options);
  options.unit_style = lmp->update->unit_style;
  options.energy_unit = unit_names(lmp).energy;
  options.length_unit = unit_names(lmp).length;
  if (dump_path.empty()) options.frames = 0;
  if (!prior) voice.check(fesfm_dynamics_check_cv(cv(lmp, voice)));
  voice.check(fesfm_job_check_options(&options, cv(lmp, voice)));
  check_outputs(fesfm_cv_count(cv(lmp, voice)), voice);
}

void Settings::check_outputs(int dims, const Voice &voice) const {
  surface_files.check(dims, voice);
  if (dims <= FESFM_MAX_CVS) return;
  if (has_paper_flow)
    voice.fail(
        fmt::format("The paper's flow is for up to {} CVs. Use 'flow spline'", int(FESFM_MAX_CVS)));
  if (surface_files.needs_grid())
    voice.fail(fmt::format(
        "There is no full grid of {} CVs, so fes, plumed and colvars cannot be written. Write a "
        "model, and take up to {} CVs from that, as by 'fesfm_sample MODEL 0 1 keep 1 2 fes FILE'",
        dims, int(FESFM_MAX_CVS)));
}

const fesfm_cv *Settings::cv(const LAMMPS *lmp, const Voice &voice) const {
  return ComputeCV::find(lmp, compute_id, voice).definition();
}

} // namespace LAMMPS_NS::FESFM
