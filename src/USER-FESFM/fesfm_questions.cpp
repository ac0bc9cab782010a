#include "fesfm_questions.h"

#include "input.h"
#include "variable.h"

namespace LAMMPS_NS::FESFM {

namespace {

std::string describe_path(const fesfm_barrier *path, int dims) {
  const int count = fesfm_barrier_point_count(path), columns = dims + 3;
  std::vector<double> rows(size_t(count) * columns);
  fesfm_barrier_profile(path, rows.data());
  const auto place = [&](int row) {
    std::string text;
    for (int a = 0; a < dims; a++)
      text += fmt::format("{}{:.4g}", a ? ", " : "", rows[row * columns + 1 + a]);
    return text;
  };
  return fmt::format("from the minimum at ({}) over the pass at ({}) to the minimum at ({})",
                     place(0), place(fesfm_barrier_pass(path)), place(count - 1));
}

} // namespace

std::vector<Arguments::Keyword> Questions::keywords(Arguments &words) {
  return {{"between", [&](auto &name) { read(words, name, between); }},
          {"barrier", [&](auto &name) { read(words, name, barrier); }},
          {"profile", [&](auto &name) { profile_path = words.output(name); }},
          {"binding", [&](auto &name) { read(words, name, binding); }},
          {"mean", [&](auto &name) { read(words, name, mean); }},
          {"means", [&](auto &name) { means_path = words.output(name); }},
          {"passage", [&](auto &name) { read(words, name, passage); }},
          {"diffusion", [&](auto &name) { diffusion_path = words.output(name); }},
          {"convergence", [&](auto &name) { convergence_path = words.output(name); }},
          {"standard_volume", [&](auto &name) { standard_volume = words.positive(name); }}};
}

void Questions::read(Arguments &words, const std::string &keyword, Question &question) {
  const std::string name = words.word(keyword);
  if (!utils::is_id(name) || utils::is_double(name))
    voice.fail(
        fmt::format("The keyword {} has '{}' in place of the name of a variable. Give that first",
                    keyword, name));
  if (&question != &between && !question.variable.empty())
    voice.fail(fmt::format("The keyword {} comes twice. Give each its own command", keyword));
  for (const Question *other : {&between, &barrier, &binding, &mean, &passage})
    if (other != &question && other->variable == name)
      voice.fail(fmt::format("Two answers have the name {}. Give each its own", name));
  if (&question == &mean) question.quantity = words.word("the quantity of mean");
  if (utils::is_double(question.quantity) || question.quantity == "NULL")
    voice.fail("The keyword mean has no quantity. Give 'mean NAME QUANTITY', and then a region");
  question.variable = name;
  question.numbers = words.numbers();
}

bool Questions::empty() const {
  return between.variable.empty() && barrier.variable.empty() && binding.variable.empty() &&
         mean.variable.empty() && passage.variable.empty() && paths().empty();
}

std::vector<std::string> Questions::paths() const {
  std::vector<std::string> named{profile_path, means_path, diffusion_path, convergence_path};
  named.erase(std::remove(named.begin(), named.end(), ""), named.end());
  return named;
}

void Questions::require(const Question &question, const char *keyword, int count,
                        const char *what) const {
  if (!question.variable.empty() && question.numbers.size() != size_t(count))
    voice.fail(fmt::format("The keyword {} has {} numbers. Give {}: {}", keyword,
                           question.numbers.size(), count, what));
}

void Questions::check(int cv_count, int kept_count) const {
  require(between, "between", 4 * cv_count, "a lower and a higher end of each CV, for two regions");
  require(barrier, "barrier", 2 * kept_count, "a value of each CV that is kept, for two points");
  require(binding, "binding", 4, "the ends of the bound region, and those of the unbound one");
  require(mean, "mean", 2 * cv_count, "a lower and a higher end of each CV");
  require(passage, "passage", 2, "the value of the CV at the start, and that at the goal");
  if (!profile_path.empty() && barrier.variable.empty())
    voice.fail("A profile is that of a barrier. Add 'barrier NAME' and two points");
  if (standard_volume > 0 && binding.variable.empty())
    voice.fail("A standard_volume is for binding. Add 'binding NAME' and four distances");
}

void Questions::answer_one(const Question &question, const fesfm_model *model, const char *unit_key,
                           const Finder &find) const {
  if (question.variable.empty()) return;
  const double *numbers = question.numbers.data();
  double result[2] = {};
  voice.on_root([&] {
    fesfm_answer found = {};
    std::string line;
    const fesfm_status status = find(numbers, numbers + question.numbers.size() / 2, found, line);
    if (status != FESFM_OK) return status;
    report(lmp, line.replace(line.find("{}"), 2,
                             fmt::format("{:.6g} +- {:.2g}{}{}", found.value, found.error,
                                         unit_key ? " " : "",
                                         unit_key ? fesfm_model_text(model, unit_key) : "")));
    voice.warn(found.warnings);
    result[0] = found.value;
    result[1] = found.error;
    return status;
  });
  MPI_Bcast(result, 2, MPI_DOUBLE, 0, lmp->world);
  lmp->input->variable->set(fmt::format("{} equal {:.17g}", question.variable, result[0]));
  lmp->input->variable->set(fmt::format("{}_error equal {:.17g}", question.variable, result[1]));
}

fesfm_status Questions::write_files(const fesfm_model *model, const fesfm_surface *surface) const {
  fesfm_status status = FESFM_OK;
  if (!means_path.empty()) status = fesfm_surface_write_means(surface, means_path.c_str());
  if (status == FESFM_OK && !convergence_path.empty())
    status = fesfm_model_write_convergence(model, convergence_path.c_str());
  if (status != FESFM_OK || diffusion_path.empty()) return status;
  fesfm_answer lag;
  status = fesfm_surface_diffusion(surface, nullptr, nullptr, &lag);
  if (status != FESFM_OK) return status;
  report(lmp, fmt::format("the diffusion coefficient is from displacements over {:g} and {:g} {}",
                          lag.value, 2 * lag.value, fesfm_model_text(model, "time_unit")));
  if (passage.variable.empty()) voice.warn(lag.warnings); // else that has given them
  return fesfm_surface_write_diffusion(surface, diffusion_path.c_str());
}

BarrierHandle Questions::answer(const fesfm_model *model, const fesfm_surface *surface) const {
  BarrierHandle path(nullptr, fesfm_barrier_free);
  answer_one(between, model, "energy_unit",
             [&](auto from, auto to, fesfm_answer &found, std::string &line) {
               line = "the second region lies {} above the first";
               return fesfm_surface_between(surface, from, to, &found);
             });
  answer_one(binding, model, "energy_unit",
             [&](auto bound, auto unbound, fesfm_answer &found, std::string &line) {
               line =
                   "the standard binding free energy is {}, at " +
                   (standard_volume > 0 ? fmt::format("a standard volume of {:g}", standard_volume)
                                        : "1 mol/L");
               return fesfm_surface_binding(surface, bound, unbound, standard_volume, &found);
             });
  answer_one(barrier, model, "energy_unit",
             [&](auto from, auto to, fesfm_answer &found, std::string &line) {
               fesfm_barrier *made = nullptr;
               const fesfm_status status = fesfm_barrier_create(surface, from, to, &made);
               if (status != FESFM_OK) return status;
               path.reset(made);
               fesfm_barrier_height(made, &found);
               line = "the barrier is {}, " + describe_path(made, fesfm_surface_cv_count(surface));
               return profile_path.empty() ? status
                                           : fesfm_barrier_write(made, profile_path.c_str());
             });
  answer_one(mean, model, nullptr, [&](auto ends, auto, fesfm_answer &found, std::string &line) {
    line = "the mean of " + mean.quantity + " over the region is {}";
    return fesfm_surface_mean(surface, mean.quantity.c_str(), ends, &found);
  });
  answer_one(
      passage, model, "time_unit", [&](auto from, auto to, fesfm_answer &found, std::string &line) {
        line =
            "the mean first passage time is {}, if the CV diffuses on F without inertia or memory";
        return fesfm_surface_passage_time(surface, *from, *to, &found);
      });
  voice.on_root([&] { return write_files(model, surface); });
  return path;
}

} // namespace LAMMPS_NS::FESFM
