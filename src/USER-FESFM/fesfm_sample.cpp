#include "fesfm_sample.h"

#include <climits>

#include "fesfm_arguments.h"

using namespace LAMMPS_NS;
using namespace FESFM;

void FESFMSample::command(int narg, char **arg) {
  const Voice voice(lmp, "Command fesfm_sample");
  voice.require_one_rank();
  Arguments words(voice, narg, arg);
  const std::string model_path = words.word("the model file");
  const int64_t count = words.integer("the number of samples", 0, 1'000'000'000'000);
  const uint32_t seed = words.seed();
  std::string sample_path, surface_path, plot_path;
  double time = 1;
  bool correct = true;
  std::string method = "fesfm";
  int bins = 0;
  words.keywords({
      {"file", [&](auto &name) { sample_path = words.output(name); }},
      {"time", [&](auto &name) { time = words.number(name); }},
      {"correct", [&](auto &name) { correct = words.yes_or_no(name); }},
      {"method", [&](auto &name) { method = words.word(name); }},
      {"fes", [&](auto &name) { surface_path = words.output(name); }},
      {"plot", [&](auto &name) { plot_path = words.output(name); }},
      {"bins", [&](auto &name) { bins = int(words.integer(name, 1, INT_MAX)); }},
  });
  if (method != "fesfm" && method != "netsp")
    voice.fail(fmt::format("Unknown method '{}'. Use fesfm or netsp", method));
  if (sample_path.empty() && surface_path.empty() && plot_path.empty())
    sample_path = model_path + ".samples";
  if (count == 0 && surface_path.empty() && plot_path.empty())
    voice.fail("The number of samples is 0, and no surface is asked for. Give a positive number");
  for (const std::string &path : {sample_path, surface_path, plot_path})
    if (!path.empty() && same_file(path, model_path))
      voice.fail(fmt::format("The output {} would replace the model. Give it another name", path));

  const auto model = voice.make<fesfm_model>(fesfm_model_load, model_path.c_str());
  voice.warn(fesfm_model_warnings(model.get()));
  if (!surface_path.empty())
    voice.check(fesfm_model_write_surface(model.get(), time, bins, surface_path.c_str()));
  if (!plot_path.empty()) voice.check(fesfm_model_write_plot(model.get(), time, plot_path.c_str()));
  if (sample_path.empty()) return;

  const double start = platform::walltime();
  const auto sampler = voice.make<fesfm_sampler>(fesfm_sampler_create, model.get(), time,
                                                 method == "netsp" ? FESFM_FULL_FLOW
                                                 : correct         ? FESFM_CORRECTED
                                                                   : FESFM_BARE_FLOW,
                                                 seed);
  if (const double misfit = fesfm_sampler_misfit(sampler.get()); misfit > 0.03)
    voice.warn(fmt::format("The bare flow misplaces {:.0f} % of its samples. Use 'correct yes'",
                           100 * misfit));
  voice.check(fesfm_sampler_write(sampler.get(), count, sample_path.c_str()));
  report(lmp, fmt::format("wrote {} samples to {} in {:.3f} s", count, sample_path,
                          platform::walltime() - start));
}
