/* Restates the live force field as terms for the engine "batched". */
#ifndef LMP_FESFM_TERMS_H
#define LMP_FESFM_TERMS_H

#include <cstring>
#include <functional>
#include <stdexcept>

#include "fesfm_forces.h"

namespace LAMMPS_NS::FESFM {

// Says what the engine does not cover.
struct Uncovered : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Throws Uncovered, with `if_faster` also where neighbor lists would win. Pairs of atoms outside
// the group are left out.
Handle<fesfm_terms> read_terms(LAMMPS *lmp, const ActiveFixes &fixes, const Voice &voice,
                               int groupbit = 1, bool if_faster = false);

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

class TermList {
 public:
  TermList(fesfm_terms *terms, const Voice &voice) : terms(terms), voice(voice) {}
  void add(const char *form, const int *atoms, std::initializer_list<double> coefficients) const;

 private:
  fesfm_terms *terms;
  const Voice &voice;
};

// The 1-4 pairs that dihedral style charmm computes itself, with their weights.
struct EndPair {
  int atoms[2];
  double weight;
};

std::vector<EndPair> add_bonded_terms(LAMMPS *lmp, const Roster &roster, const TermList &terms);
void add_pair_terms(LAMMPS *lmp, const Roster &roster, int groupbit,
                    const std::vector<EndPair> &ends, const TermList &terms);

// Whether LAMMPS's neighbor lists hold far fewer pairs than the batched engine would sum.
bool lists_win(const LAMMPS *lmp, const Roster &roster, int groupbit);

// The name without the suffix of an accelerated variant.
std::string plain_style(const std::string &style);

} // namespace LAMMPS_NS::FESFM

#endif
