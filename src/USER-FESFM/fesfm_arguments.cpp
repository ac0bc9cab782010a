#include "fesfm_arguments.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>

namespace LAMMPS_NS::FESFM {

namespace {

// NaN unless the word is a finite number.
double to_number(const std::string &word) {
  const double value = utils::is_double(word) ? std::strtod(word.c_str(), nullptr) : NAN;
  return std::isfinite(value) ? value : NAN;
}

} // namespace

std::string Arguments::word(const std::string &name) {
  if (left == 0) voice.fail(fmt::format("The value of {} is missing. Add it to the command", name));
  left--;
  return *next++;
}

double Arguments::number(const std::string &name) {
  const std::string text = voice.resolve(word(name));
  if (std::isnan(to_number(text)))
    voice.fail(fmt::format("The value of {} is '{}'. Give a finite number", name, text));
  return to_number(text);
}

std::vector<double> Arguments::numbers() {
  std::vector<double> values;
  while (left > 0 &&
         (std::string(*next) == "NULL" || !std::isnan(to_number(voice.resolve(*next))))) {
    const double value = to_number(voice.resolve(word("")));
    values.push_back(!std::isnan(value) ? value : values.size() % 2 ? HUGE_VAL : -HUGE_VAL);
  }
  return values;
}

std::vector<std::string> Arguments::references(const std::string &name) {
  std::vector<std::string> found;
  while (left > 0 && is_any(*next, {"^[cvf]_"})) found.push_back(word(name));
  if (found.empty())
    voice.fail(
        fmt::format("The value of {} is missing or wrong. Give c_ID, c_ID[i] or v_NAME", name));
  return found;
}

double Arguments::positive(const std::string &name) {
  const std::string text = voice.resolve(word(name));
  if (!(to_number(text) > 0))
    voice.fail(fmt::format("The value of {} is '{}'. Give a positive number", name, text));
  return to_number(text);
}

int64_t Arguments::integer(const std::string &name, int64_t least, int64_t most) {
  const std::string text = voice.resolve(word(name));
  const double value = to_number(text); // so that 1e6 is one too
  if (!(value >= double(least) && value <= double(most) && value == std::floor(value)))
    voice.fail(fmt::format("The value of {} is '{}'. Give an integer from {} to {}", name, text,
                           least, most));
  return int64_t(value);
}

bool Arguments::yes_or_no(const std::string &name) {
  const std::string text = word(name);
  if (text == "yes" || text == "on" || text == "true" || text == "1") return true;
  if (text == "no" || text == "off" || text == "false" || text == "0") return false;
  voice.fail(fmt::format("The value of {} is '{}'. Give yes or no", name, text));
}

bool same_file(const std::string &first, const std::string &second) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const auto resolve = [&](const std::string &name) {
    return fs::weakly_canonical(fs::absolute(name, ignored), ignored);
  };
  return resolve(first) == resolve(second) && !fs::is_character_file(first, ignored);
}

std::string Arguments::prefix(const std::string &name,
                              std::initializer_list<const char *> endings) {
  std::string start = word(name);
  for (const char *ending : endings) {
    const std::string path = start + ending;
    voice.on_root([&] { return fesfm_file_check(path.c_str()); });
    for (const std::string &other : outputs)
      if (same_file(path, other))
        voice.fail(fmt::format("Two outputs have the same file, {}. Give each its own", path));
    outputs.push_back(path);
  }
  return start;
}

bool Arguments::is_source(int k) const {
  const auto follows = [&](int back, const std::string &word) {
    return k >= back && word == next[k - back];
  };
  return follows(2, "external") || follows(3, "external") || follows(4, "external") ||
         follows(5, "external") || (follows(7, "external") && follows(1, "virial"));
}

void Arguments::keywords(const std::vector<Keyword> &table, const std::string &hint) {
  while (left > 0) {
    const std::string name = word("a keyword");
    const auto found =
        std::find_if(table.begin(), table.end(), [&](const Keyword &k) { return name == k.first; });
    if (found != table.end()) {
      found->second(name);
      continue;
    }
    std::string known;
    for (const Keyword &k : table) known += (known.empty() ? "" : ", ") + std::string(k.first);
    voice.fail(fmt::format("Unknown keyword '{}'. The keywords are {}{}", name, known, hint));
  }
}

} // namespace LAMMPS_NS::FESFM
