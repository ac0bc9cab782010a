#include "fesfm_adapter.h"

#include <map>
#include <sstream>

#include "comm.h"
#include "error.h"
#include "fesfm_ranks.h"
#include "fesfm_versions.h"
#include "input.h"
#include "universe.h"
#include "update.h"
#include "variable.h"

namespace LAMMPS_NS::FESFM {

void Voice::fail(const std::string &cause) const {
  const std::string message = name + ": " + cause;
  if (!all_ranks_come(lmp->world)) abort_all(lmp, message);
  // A partition's own screen is a file, which the user may not think to read.
  if (lmp->universe->nworlds > 1 && lmp->comm->me == 0 && shows_errors(lmp->error))
    say_last_words(fmt::format("ERROR in partition {}: {}\n", lmp->universe->iworld + 1, message));
  lmp->error->all(FLERR, message);
}

void Voice::on_root(const std::function<fesfm_status()> &action) const {
  const std::string failure = outcome_on_root(lmp->world, action);
  if (!failure.empty()) fail(failure);
}

void Voice::check(fesfm_status status) const {
  if (status != FESFM_OK) fail(fesfm_last_error());
}

void Voice::warn(const std::string &lines) const {
  if (lmp->comm->me != 0) return;
  std::istringstream text(lines);
  // Not error->warning(), which falls silent after a number of warnings.
  for (std::string line; std::getline(text, line);)
    utils::logmesg(lmp, "WARNING: " + name + ": " + line + "\n");
}

void Voice::require_verlet(const std::string &advice) const {
  const std::string style = lmp->update->integrate_style;
  if (style != "verlet" && style != "verlet/kk")
    fail(fmt::format("Run style {} is not supported. Use run_style verlet{}", style, advice));
}

std::string Voice::resolve(const std::string &word) const {
  if (word.rfind("v_", 0) != 0 || platform::file_is_readable(word)) return word;
  const char *value = lmp->input->variable->retrieve(word.c_str() + 2);
  return value && utils::is_double(value) ? value : word;
}

namespace {
thread_local double report_time = 0;
} // namespace

double last_report_time() { return report_time; }

void report(LAMMPS *lmp, const std::string &line) {
  report_time = platform::walltime();
  if (lmp->comm->me != 0) return;
  utils::logmesg(lmp, "FESFM: " + line + "\n");
  utils::flush_buffers(lmp);
}

bool is_any(const char *style, std::initializer_list<const char *> patterns) {
  for (const char *pattern : patterns)
    if (style && utils::strmatch(style, pattern)) return true;
  return false;
}

std::string name_within(const std::string &source) {
  return source.substr(2, source.find('[') - 2);
}

int index_within(const std::string &source) {
  const size_t bracket = source.find('[');
  return bracket == std::string::npos ? 0
                                      : int(std::strtol(source.c_str() + bracket + 1, nullptr, 10));
}

UnitNames unit_names(const LAMMPS *lmp) {
  static const std::map<std::string, UnitNames> names = {{"lj", {"epsilon", "sigma", "tau"}},
                                                         {"real", {"kcal/mol", "Angstrom", "fs"}},
                                                         {"metal", {"eV", "Angstrom", "ps"}},
                                                         {"si", {"J", "m", "s"}},
                                                         {"cgs", {"erg", "cm", "s"}},
                                                         {"electron", {"Hartree", "Bohr", "fs"}},
                                                         {"micro", {"pg um^2/us^2", "um", "us"}},
                                                         {"nano", {"ag nm^2/ns^2", "nm", "ns"}}};
  const auto found = names.find(lmp->update->unit_style);
  return found == names.end() ? UnitNames{"energy units", "length units", "time units"}
                              : found->second;
}

} // namespace LAMMPS_NS::FESFM
