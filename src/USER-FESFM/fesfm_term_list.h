/* What the files that restate a force field share. */
#ifndef LMP_FESFM_TERM_LIST_H
#define LMP_FESFM_TERM_LIST_H

#include <cstring>
#include <utility>

#include "fesfm_forcefield.h"
#include "fesfm_terms.h"

namespace LAMMPS_NS::FESFM {

// What a style writes to a restart file. Unlike extract() and write_data(), that holds every
// coefficient, exactly. Should its layout change, the comparison with LAMMPS's forces fails.
class StyleRecord {
 public:
  explicit StyleRecord(const std::function<void(FILE *)> &write);

  template <typename T>
  T one() {
    T value{};
    if (used + sizeof value > bytes.size())
      throw Uncovered("the coefficients of a style cannot be read");
    memcpy(&value, bytes.data() + used, sizeof value);
    used += sizeof value;
    return value;
  }

 private:
  std::string bytes;
  size_t used = 0;
};

// The first members that a style adds to its base class. An installed LAMMPS has no headers of its
// styles, and some styles give their coefficients in no other way. The caller checks what it can
// before it follows a pointer.
template <typename Members, typename Base>
Members members_of(const Base *style) {
  Members members;
  memcpy(&members, reinterpret_cast<const char *>(style) + sizeof(Base), sizeof members);
  return members;
}

// Gives a variable another value while it lasts.
template <typename T>
class Swapped {
 public:
  Swapped(T &place, T value) : place(place), before(std::exchange(place, value)) {}
  Swapped(const Swapped &) = delete;
  ~Swapped() { place = before; }

 private:
  T &place;
  T before;
};

// Stands in for an array of vectors of LAMMPS.
class Vectors {
 public:
  explicit Vectors(size_t count);
  Vectors(const Vectors &) = delete;
  double **rows() { return starts.data(); }
  double *operator[](size_t i) { return starts[i]; }

 private:
  std::vector<double> numbers;
  std::vector<double *> starts;
};

// The force field so far, and what it is read from.
class TermList {
 public:
  using Functions = std::function<void(double x, double *values)>;

  TermList(LAMMPS *lmp, const Voice &voice, const TermRequest &request);

  void add(const char *form, const int *atoms, std::initializer_list<double> coefficients) const;
  // The index of a table. What raises an error or a warning in LAMMPS is ruled out.
  int tabulate(const std::string &what, fesfm_curve curve, const Functions &functions) const;
  // Whether an action passes without either. It is not shown to the user.
  bool passes(const std::function<void()> &action) const;
  // Throws Uncovered or fails, unless a call of the core has succeeded.
  void check(fesfm_status status, const std::string &what = "") const;

  LAMMPS *const lmp;
  const Voice &voice;
  const Roster roster;
  const int groupbit;
  const double kt;
  const double *const x; // the start, with molecules whole
  Handle<fesfm_terms> terms;
};

// The 1-4 pairs that the dihedral styles of CHARMM compute themselves, with their weights.
struct EndPair {
  int atoms[2];
  double weight;
  bool is_force_switched;
};

std::vector<EndPair> add_bonded_terms(const TermList &list);
void add_end_pairs(const TermList &list, const std::vector<EndPair> &ends);
// As a term for each pair of atoms, if that is possible and faster. Says whether it was.
bool add_all_pairs(const TermList &list);
void add_listed_pairs(const TermList &list);
void add_fixes(const TermList &list, const std::vector<Fix *> &fixes);

// The name without the suffix of an accelerated variant.
std::string plain_style(const std::string &style);

} // namespace LAMMPS_NS::FESFM

#endif
