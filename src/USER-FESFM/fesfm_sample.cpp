#include "fesfm_sample.h"

#include <climits>

#include "fesfm_outputs.h"
#include "input.h"
#include "variable.h"

using namespace LAMMPS_NS;
using namespace FESFM;

namespace {

struct Order {
  std::string model_path, sample_path, variable;
  SurfaceFiles surface_files;
  std::vector<double> regions;
  int64_t count = 0;
  uint32_t seed = 0;
  double time = 1;
  int bins = 0, keep = 0;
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

fesfm_status compare_regions(LAMMPS *lmp, const fesfm_model *model, const Order &order,
                             double *result) {
  const double *ends = order.regions.data();
  const fesfm_status status = fesfm_model_between(
      model, order.time, ends, ends + order.regions.size() / 2, result, result + 1);
  if (status == FESFM_OK)
    report(lmp, fmt::format("the second region lies {:.6g} +- {:.2g} {} above the first", result[0],
                            result[1], fesfm_model_text(model, "energy_unit")));
  return status;
}

int read_kept(Arguments &words, const Voice &voice) {
  int keep = 0;
  for (const double number : words.numbers())
    keep |= number == 1 ? 1 : number == 2 ? 2 : number == 3 ? 4 : 8;
  if (keep == 0 || keep > 7)
    voice.fail(
        "The value of keep is missing or wrong. Give the numbers of the CVs to keep, from 1 to 3");
  return keep;
}

Order read_order(Arguments words, const Voice &voice) {
  Order order;
  order.model_path = words.word("the model file");
  order.count = words.integer("the number of samples", 0, 1'000'000'000'000);
  order.seed = words.seed();
  bool correct = true;
  std::string method = "fesfm";
  order.surface_files.read(
      words, {
                 {"file", [&](auto &name) { order.sample_path = words.output(name); }},
                 {"time", [&](auto &name) { order.time = words.number(name); }},
                 {"correct", [&](auto &name) { correct = words.yes_or_no(name); }},
                 {"method", [&](auto &name) { method = words.word(name); }},
                 {"bins", [&](auto &name) { order.bins = int(words.integer(name, 1, INT_MAX)); }},
                 {"keep", [&](auto &) { order.keep = read_kept(words, voice); }},
                 {"between",
                  [&](auto &name) {
                    order.variable = words.word(name);
                    order.regions = words.numbers();
                  }},
             });
  if (method != "fesfm" && method != "netsp")
    voice.fail(fmt::format("Unknown method '{}'. Use fesfm or netsp", method));
  order.method = method == "netsp" ? FESFM_FULL_FLOW : correct ? FESFM_CORRECTED : FESFM_BARE_FLOW;
  if (!order.variable.empty() &&
      (!utils::is_id(order.variable) || utils::is_double(order.variable)))
    voice.fail(fmt::format(
        "The keyword between has '{}' in place of the name of a variable. Give that first",
        order.variable));

  std::vector<std::string> paths = order.surface_files.paths();
  if (paths.empty() && order.variable.empty()) {
    if (order.count == 0)
      voice.fail("The number of samples is 0, and no surface is asked for. Give a positive number");
    if (order.sample_path.empty()) order.sample_path = order.model_path + ".samples";
  }
  if (!order.sample_path.empty()) paths.push_back(order.sample_path);
  for (const std::string &path : paths)
    if (same_file(path, order.model_path))
      voice.fail(fmt::format("The output {} would replace the model. Give it another name", path));
  return order;
}

} // namespace

// The first rank alone has the model.
void FESFMSample::command(int narg, char **arg) {
  const Voice voice(lmp, "Command fesfm_sample");
  const Order order = read_order(Arguments(voice, narg, arg), voice);
  fesfm_model *made = nullptr;
  voice.on_root([&] { return fesfm_model_load(order.model_path.c_str(), &made); });
  const Handle<fesfm_model> model(made);
  if (made) voice.warn(fesfm_model_warnings(made));
  int dims = made ? fesfm_model_cv_count(made) : 0;
  MPI_Bcast(&dims, 1, MPI_INT, 0, world);
  if (!order.variable.empty() && order.regions.size() != 4 * size_t(dims))
    voice.fail(
        fmt::format("The keyword between has {} numbers. Give {}: a lower and a higher end of each "
                    "CV, for two regions",
                    order.regions.size(), 4 * dims));

  voice.on_root(
      [&] { return order.surface_files.write(made, order.time, order.bins, order.keep); });
  if (!order.sample_path.empty())
    voice.on_root([&] { return write_samples(lmp, voice, made, order); });
  else if (order.count > 0)
    report(lmp, "no samples are written beside other output, unless 'file FILE' names a place");
  if (order.variable.empty()) return;
  double result[2] = {};
  voice.on_root([&] { return compare_regions(lmp, made, order, result); });
  MPI_Bcast(result, 2, MPI_DOUBLE, 0, world);
  input->variable->set(fmt::format("{} equal {:.17g}", order.variable, result[0]));
  input->variable->set(fmt::format("{}_error equal {:.17g}", order.variable, result[1]));
}
