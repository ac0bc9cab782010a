#include "fesfm_sample.h"

#include <bitset>
#include <climits>

#include "../core/tuning/parameters.h"
#include "fesfm_outputs.h"
#include "fesfm_questions.h"

using namespace LAMMPS_NS;
using namespace FESFM;

namespace {

struct Order {
  std::string model_path, sample_path;
  SurfaceFiles surface_files;
  int64_t count = 0;
  uint32_t seed = 0;
  double time = 1, temperature = 0; // the latter is 0 unless it is given
  bool has_jacobian = true;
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
  if (const double misfit = fesfm_sampler_misfit(made);
      misfit > MOST_FLOW_MISFIT &&
      fesfm_model_cv_count(model) <= FESFM_MAX_CVS) // else the model warns
    voice.warn(fmt::format("The bare flow misplaces {:.0f} % of its samples. Use 'correct yes'",
                           100 * misfit));
  status = fesfm_sampler_write(made, order.count, order.sample_path.c_str());
  if (status == FESFM_OK)
    report(lmp, fmt::format("wrote {} samples to {} in {:.3f} s", order.count, order.sample_path,
                            platform::walltime() - start));
  return status;
}

fesfm_status make_surface(const fesfm_model *model, const Order &order,
                          Handle<fesfm_surface> &surface) {
  fesfm_surface *made = nullptr;
  const fesfm_status status =
      order.temperature > 0
          ? fesfm_surface_create_at(model, order.temperature, order.bins, order.keep, &made)
          : fesfm_surface_create(model, order.time, order.bins, order.keep, &made);
  surface.reset(made);
  if (made && !order.has_jacobian) fesfm_surface_remove_jacobian(made);
  return status;
}

int read_kept(Arguments &words, const Voice &voice) {
  int keep = 0;
  for (const double number : words.numbers())
    if (number >= 1 && number <= FESFM_MAX_COMPONENTS && number == int(number))
      keep |= 1 << (int(number) - 1);
    else keep |= 1 << FESFM_MAX_COMPONENTS;
  if (keep == 0 || keep >> FESFM_MAX_COMPONENTS)
    voice.fail(fmt::format(
        "The value of keep is missing or wrong. Give the numbers of the CVs to keep, from 1 to {}",
        int(FESFM_MAX_COMPONENTS)));
  return keep;
}

// With no other output, the samples go beside the model.
void settle_outputs(Order &order, const Questions &questions, const Voice &voice) {
  std::vector<std::string> paths = order.surface_files.paths();
  for (const std::string &path : questions.paths()) paths.push_back(path);
  if (paths.empty() && questions.empty()) {
    if (order.count == 0)
      voice.fail("The number of samples is 0, and no surface is asked for. Give a positive number");
    if (order.sample_path.empty()) order.sample_path = order.model_path + ".samples";
  }
  if (!order.sample_path.empty()) paths.push_back(order.sample_path);
  for (const std::string &path : paths)
    if (same_file(path, order.model_path))
      voice.fail(fmt::format("The output {} would replace the model. Give it another name", path));
}

Order read_order(Arguments words, Questions &questions, const Voice &voice) {
  Order order;
  order.model_path = words.word("the model file");
  order.count = words.integer("the number of samples", 0, 1'000'000'000'000);
  order.seed = words.seed();
  bool correct = true, has_time = false;
  std::string method = "fesfm";
  std::vector<Arguments::Keyword> keywords = {
      {"file", [&](auto &name) { order.sample_path = words.output(name); }},
      {"time",
       [&](auto &name) {
         order.time = words.number(name);
         has_time = true;
       }},
      {"temperature", [&](auto &name) { order.temperature = words.positive(name); }},
      {"correct", [&](auto &name) { correct = words.yes_or_no(name); }},
      {"method", [&](auto &name) { method = words.word(name); }},
      {"bins", [&](auto &name) { order.bins = int(words.integer(name, 1, INT_MAX)); }},
      {"keep", [&](auto &) { order.keep = read_kept(words, voice); }},
      {"jacobian", [&](auto &name) { order.has_jacobian = words.yes_or_no(name); }}};
  for (const Arguments::Keyword &keyword : questions.keywords(words)) keywords.push_back(keyword);
  order.surface_files.read(words, keywords);
  if (method != "fesfm" && method != "netsp")
    voice.fail(fmt::format("Unknown method '{}'. Use fesfm or netsp", method));
  order.method = method == "netsp" ? FESFM_FULL_FLOW : correct ? FESFM_CORRECTED : FESFM_BARE_FLOW;
  if (has_time && order.temperature > 0)
    voice.fail("Both time and temperature name a point on the path. Give only one of them");
  settle_outputs(order, questions, voice);
  return order;
}

} // namespace

// The first rank alone has the model.
void FESFMSample::command(int narg, char **arg) {
  const Voice voice(lmp, "Command fesfm_sample");
  Questions questions(lmp, voice);
  Order order = read_order(Arguments(voice, narg, arg), questions, voice);
  fesfm_model *made = nullptr;
  voice.on_root([&] { return fesfm_model_load_many(order.model_path.c_str(), &made); });
  const Handle<fesfm_model> model(made);
  if (made) voice.warn(fesfm_model_warnings(made));
  int dims = made ? fesfm_model_cv_count(made) : 0;
  MPI_Bcast(&dims, 1, MPI_INT, 0, world);
  if (order.temperature > 0)
    voice.on_root([&] { return fesfm_model_time_at(made, order.temperature, &order.time); });

  // Regions have ends for all CVs, so any surface serves for them.
  const bool is_overview = dims > FESFM_MAX_CVS && !order.keep &&
                           !order.surface_files.needs_grid() && !questions.needs_grid();
  if (is_overview) order.keep = 1;
  Handle<fesfm_surface> surface;
  if (!questions.empty() || !order.surface_files.paths().empty())
    voice.on_root([&] { return make_surface(made, order, surface); });
  order.surface_files.check(dims, voice);
  questions.check(dims,
                  order.keep ? int(std::bitset<FESFM_MAX_COMPONENTS>(order.keep).count()) : dims);
  const BarrierHandle path = questions.answer(made, surface.get());
  voice.on_root([&] {
    return is_overview ? order.surface_files.write_overview(made, order.time)
                       : order.surface_files.write(surface.get(), path.get());
  });
  if (!order.sample_path.empty())
    voice.on_root([&] { return write_samples(lmp, voice, made, order); });
  else if (order.count > 0)
    report(lmp, "no samples are written beside other output, unless 'file FILE' names a place");
}
