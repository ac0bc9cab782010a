/* Which atoms a pair style takes to be alike, and which of them it lets interact. */
#ifndef LMP_FESFM_PAIR_CLASSES_H
#define LMP_FESFM_PAIR_CLASSES_H

#include <set>

#include "fesfm_term_list.h"

namespace LAMMPS_NS::FESFM {

// A pair style, or a part of a hybrid one.
struct PairPart {
  Pair *pair;
  std::string name;

  bool acts_on(int type, int other) const;
};

class PairClasses {
 public:
  // The mask has only those groups that exclude pairs.
  struct Class {
    int type, mask;
    double charge;
    bool operator<(const Class &other) const {
      return std::tie(type, mask, charge) < std::tie(other.type, other.mask, other.charge);
    }
  };

  // Tells the core of them.
  explicit PairClasses(const TermList &list);

  // An array by level and two classes: -1 where there is no force, else what `value` gives. Unless
  // it depends on the level, that is asked for level 0 alone.
  std::vector<int> by_pair(
      bool is_by_level,
      const std::function<int(int level, const Class &, const Class &)> &value) const;

  std::vector<Class> all;
  std::vector<double> charges; // of the atoms, if they are too many to tell classes by; else empty

 private:
  bool excludes(const Class &a, const Class &b) const;

  const LAMMPS *lmp;
  std::set<std::array<int, 3>> occurring; // the level and the classes of each special pair
};

// Adds eam, sw or tersoff, and says whether it is one of those.
bool add_many_body(const TermList &list, const PairClasses &classes, const PairPart &part);

} // namespace LAMMPS_NS::FESFM

#endif
