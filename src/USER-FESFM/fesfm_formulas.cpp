#include "fesfm_formulas.h"

#include <cctype>
#include <cstdlib>

#include "fesfm_versions.h"
#include "group.h"
#include "info.h"
#include "input.h"
#include "modify.h"
#include "variable.h"

namespace LAMMPS_NS::FESFM {

namespace {

// A formula takes a variable as a number, so one that follows the atoms would lose its gradient.
bool is_constant(LAMMPS *lmp, const std::string &name) {
  constexpr int MOST_VARIABLES = 1000; // else they refer to each other
  const std::string steady =
      " PI sqrt exp ln log abs sign sin cos tan asin acos atan atan2 ceil floor round ternary ";
  Info info(lmp);
  std::vector<std::string> names{name};
  for (size_t k = 0; k < names.size(); k++) {
    const int index = lmp->input->variable->find(names[k].c_str());
    if (index < 0 || k == MOST_VARIABLES) return false;
    const std::string text = describe_variable(info, index);
    if (is_any(text.c_str(), {"style = python", "style = timer", "style = format"})) return false;
    if (!is_any(text.c_str(), {"style = equal"})) continue;
    std::string formula = text.substr(text.find("def = ") + 6);
    formula.erase(formula.rfind(' ')); // its last value
    std::replace_if(
        formula.begin(), formula.end(),
        [](unsigned char c) { return !std::isalnum(c) && c != '_'; }, ' ');
    for (const std::string &word : utils::split_words(formula))
      if (word.rfind("v_", 0) == 0) names.push_back(word.substr(2));
      else if (std::isalpha(word[0]) && word != "e" &&
               steady.find(fmt::format(" {} ", word)) == std::string::npos)
        return false;
  }
  return true;
}

struct Directory {
  LAMMPS *lmp;
  const ComputeCV *own;

  static int compute(void *context, const char *id, const fesfm_cv **cv, const char **group) {
    const auto [lmp, own] = *static_cast<Directory *>(context);
    const ComputeCV *found = own && std::string(id) == own->id
                                 ? own
                                 : dynamic_cast<ComputeCV *>(lmp->modify->get_compute_by_id(id));
    if (!found) return 0;
    *cv = found->definition();
    *group = lmp->group->names[found->igroup];
    return 1;
  }

  static int variable(void *context, const char *name, double *value) {
    LAMMPS *lmp = static_cast<Directory *>(context)->lmp;
    const char *text = is_constant(lmp, name) ? lmp->input->variable->retrieve(name) : nullptr;
    if (!text || !utils::is_double(text)) return 0;
    *value = std::strtod(text, nullptr);
    return 1;
  }
};

} // namespace

void link_formulas(LAMMPS *lmp, fesfm_cv *cv, const ComputeCV *own, const Voice &voice) {
  Directory context{lmp, own};
  const fesfm_directory directory{Directory::compute, Directory::variable, &context};
  voice.check(fesfm_cv_link(cv, &directory));
}

} // namespace LAMMPS_NS::FESFM
