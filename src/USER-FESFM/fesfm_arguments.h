/* Reads the words of a command. Every error names the word at fault and what would do. */
#ifndef LMP_FESFM_ARGUMENTS_H
#define LMP_FESFM_ARGUMENTS_H

#include <functional>
#include <utility>

#include "fesfm_adapter.h"

namespace LAMMPS_NS::FESFM {

class Arguments {
 public:
  Arguments(const Voice &voice, int count, char **words) : voice(voice), left(count), next(words) {}

  // `name` is what the value stands for. Each takes one word. A number may be given as v_NAME.
  std::string word(const std::string &name);
  double number(const std::string &name);
  // All the numbers that come next. NULL is -inf and +inf in turn, for pairs of ends.
  std::vector<double> numbers();
  // All the words that come next and name a compute, a variable or a fix; one at least.
  std::vector<std::string> references(const std::string &name);
  double positive(const std::string &name);
  int64_t integer(const std::string &name, int64_t least, int64_t most);
  uint32_t seed() { return uint32_t(integer("the seed", 1, UINT32_MAX)); }
  bool yes_or_no(const std::string &name);
  // The name of a file that can be written, and that no earlier call gave.
  std::string output(const std::string &name) { return prefix(name, {""}); }
  // Likewise with each of some endings.
  std::string prefix(const std::string &name, std::initializer_list<const char *> endings);

  // Hands the rest to a parser of the core, which says how many words it took.
  template <typename T, typename Parser, typename... Extra>
  Handle<T> parse(Parser parser, Extra... extra) {
    int used = 0;
    std::vector<std::string> rest(left);
    std::vector<const char *> pointers(left);
    for (int k = 0; k < left; k++)
      pointers[k] = (rest[k] = is_source(k) ? next[k] : voice.resolve(next[k])).c_str();
    auto made = voice.make<T>(parser, left, pointers.data(), extra..., &used);
    left -= used;
    next += used;
    return made;
  }

  // Reads keywords to the end. Each has a function that reads its values, and is given its name.
  using Keyword = std::pair<const char *, std::function<void(const std::string &)>>;
  void keywords(const std::vector<Keyword> &table, const std::string &hint = "");

 private:
  // Whether a word to come names a variable that an external CV reads at each step.
  bool is_source(int k) const;

  const Voice &voice;
  int left;
  char **next;
  std::vector<std::string> outputs;
};

// Whether two names are those of one file, which need not exist yet.
bool same_file(const std::string &first, const std::string &second);

} // namespace LAMMPS_NS::FESFM

#endif
