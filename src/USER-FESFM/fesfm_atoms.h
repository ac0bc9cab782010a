// The atoms as the core wants them: all of them, on every rank, in the order of their IDs.
#ifndef LMP_FESFM_ATOMS_H
#define LMP_FESFM_ATOMS_H

#include <algorithm>
#include <array>

#include "atom.h"
#include "fesfm_ranks.h"

namespace LAMMPS_NS::FESFM {

fesfm_box current_box(const LAMMPS *lmp);

// The indices of the groups that exist.
std::vector<int> defined_groups(const LAMMPS *lmp);

// A type that has no mass yet weighs 1. LAMMPS will ask for it before any run.
inline double mass_of(const Atom *atom, int local) {
  const int type = atom->type[local];
  return atom->rmass ? atom->rmass[local] : atom->mass_setflag[type] ? atom->mass[type] : 1;
}

// Bonds, angles, dihedrals or impropers: the type, then the atoms as indices into a roster.
struct Interaction {
  int type;
  int atoms[4];
};
enum class Topology { BONDS, ANGLES, DIHEDRALS, IMPROPERS, SPECIALS };

// All ranks must call its constructor, and each method that gives something of every atom.
class Roster {
 public:
  Roster(const LAMMPS *lmp, const Voice &voice);

  int size() const { return int(ids.size()); }
  // -1 if there is no such atom.
  int find(tagint id) const {
    if (gapless) return id >= ids.front() && id <= ids.back() ? int(id - ids.front()) : -1;
    const auto found = std::lower_bound(ids.begin(), ids.end(), id);
    return found != ids.end() && *found == id ? int(found - ids.begin()) : -1;
  }
  int index_of(int local) const { return find(lmp->atom->tag[local]); }
  // Whether no atom has come or gone.
  bool holds() const;

  // fill(local index, row) gives the `width` values of one atom.
  template <typename T, typename Fill>
  std::vector<T> collect(size_t width, Fill fill) const {
    std::vector<T> rows(width * ids.size());
    for (int i = 0; i < lmp->atom->nlocal; i++) fill(i, &rows[width * index_of(i)]);
    combine(lmp->world, FESFM_OR, rows.data(), int64_t(rows.size() * sizeof(T)));
    return rows;
  }
  template <typename T>
  std::vector<T> values(const T *per_atom) const {
    return collect<T>(1, [per_atom](int i, T *row) { *row = per_atom[i]; });
  }
  std::vector<double> vectors(double **per_atom) const;
  std::vector<double> unwrapped() const;
  // The indices of the atoms of a group.
  std::vector<int> members(int groupbit) const;
  // The type of a special pair is the number of bonds between its atoms. With a `sign` of -1, gives
  // those that are turned off.
  std::vector<Interaction> interactions(Topology kind, int sign = 1) const;

  // Adds each atom's row to its force.
  void add_forces(const std::vector<double> &rows) const;

 private:
  const LAMMPS *lmp;
  std::vector<tagint> ids;
  bool gapless = false;
};

} // namespace LAMMPS_NS::FESFM

#endif
