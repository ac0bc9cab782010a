#include "fesfm_sample.h"

#include <climits>

#include "fesfm_arguments.h"

using namespace LAMMPS_NS;
using namespace FESFM;

namespace {

struct Order {
  std::string model_path, sample_path, surface_path, plot_path;
  int64_t count = 0;
  uint32_t seed = 0;
  double time = 1;
  int bins = 0;
  fesfm_method method = FESFM_CORRECTED;
};

fesfm_status write_samples(LAMMPS *lmp, const Voice &voice, const fesfm_model *model,
                           const Order &order) {
  const double start = platform::walltime();
  fesfm_sampler *made = nullptr;
  fesfm_status status = fesfm_sampler_create(model, order.time, order.method, order.seed, &made);
  if (status != FESFM_OK) return status;
  const Handle<fesfm_sampler> sampler(made);
  if (const double misfit = fesfm_sampler_misfit(made); misfit > 0.03)
    voice.warn(fmt::format("The bare flow misplaces {:.0f} % of its samples. Use 'correct yes'",
                           100 * misfit));
  status = fesfm_sampler_write(made, order.count, order.sample_path.c_str());
  if (status == FESFM_OK)
    report(lmp, fmt::format("wrote {} samples to {} in {:.3f} s", order.count, order.sample_path,
                            platform::walltime() - start));
  return status;
}

fesfm_status produce(LAMMPS *lmp, const Voice &voice, const Order &order) {
  fesfm_model *made = nullptr;
  fesfm_status status = fesfm_model_load(order.model_path.c_str(), &made);
  if (status != FESFM_OK) return status;
  const Handle<fesfm_model> model(made);
  voice.warn(fesfm_model_warnings(made));
  if (!order.surface_path.empty())
    status = fesfm_model_write_surface(made, order.time, order.bins, order.surface_path.c_str());
  if (status == FESFM_OK && !order.plot_path.empty())
    status = fesfm_model_write_plot(made, order.time, order.plot_path.c_str());
  return status == FESFM_OK && !order.sample_path.empty() ? write_samples(lmp, voice, made, order)
                                                          : status;
}

} // namespace

void FESFMSample::command(int narg, char **arg) {
  const Voice voice(lmp, "Command fesfm_sample");
  Arguments words(voice, narg, arg);
  Order order;
  order.model_path = words.word("the model file");
  order.count = words.integer("the number of samples", 0, 1'000'000'000'000);
  order.seed = words.seed();
  bool correct = true;
  std::string method = "fesfm";
  words.keywords({
      {"file", [&](auto &name) { order.sample_path = words.output(name); }},
      {"time", [&](auto &name) { order.time = words.number(name); }},
      {"correct", [&](auto &name) { correct = words.yes_or_no(name); }},
      {"method", [&](auto &name) { method = words.word(name); }},
      {"fes", [&](auto &name) { order.surface_path = words.output(name); }},
      {"plot", [&](auto &name) { order.plot_path = words.output(name); }},
      {"bins", [&](auto &name) { order.bins = int(words.integer(name, 1, INT_MAX)); }},
  });
  if (method != "fesfm" && method != "netsp")
    voice.fail(fmt::format("Unknown method '{}'. Use fesfm or netsp", method));
  order.method = method == "netsp" ? FESFM_FULL_FLOW : correct ? FESFM_CORRECTED : FESFM_BARE_FLOW;
  if (order.sample_path.empty() && order.surface_path.empty() && order.plot_path.empty())
    order.sample_path = order.model_path + ".samples";
  if (order.count == 0 && order.surface_path.empty() && order.plot_path.empty())
    voice.fail("The number of samples is 0, and no surface is asked for. Give a positive number");
  for (const std::string &path : {order.sample_path, order.surface_path, order.plot_path})
    if (!path.empty() && same_file(path, order.model_path))
      voice.fail(fmt::format("The output {} would replace the model. Give it another name", path));

  voice.on_root([&] { return produce(lmp, voice, order); });
}
