#include "fesfm_atoms.h"

#include <numeric>

#include "comm.h"
#include "domain.h"
#include "force.h"
#include "group.h"

namespace LAMMPS_NS::FESFM {

namespace {

// Where LAMMPS keeps one kind of interaction. A bond's first atom is the one that holds it.
struct Store {
  int size;
  const int *counts;
  int **types;
  std::array<tagint **, 4> atoms;
};

Store store_of(const Atom *a, Topology kind) {
  switch (kind) {
    case Topology::BONDS:
      return {2, a->num_bond, a->bond_type, {nullptr, a->bond_atom}};
    case Topology::ANGLES:
      return {3, a->num_angle, a->angle_type, {a->angle_atom1, a->angle_atom2, a->angle_atom3}};
    case Topology::DIHEDRALS:
      return {4,
              a->num_dihedral,
              a->dihedral_type,
              {a->dihedral_atom1, a->dihedral_atom2, a->dihedral_atom3, a->dihedral_atom4}};
    default:
      return {4,
              a->num_improper,
              a->improper_type,
              {a->improper_atom1, a->improper_atom2, a->improper_atom3, a->improper_atom4}};
  }
}

// The lists of all ranks, one after another.
template <typename T>
std::vector<T> join(const LAMMPS *lmp, const std::vector<T> &own) {
  std::vector<double> counts(lmp->comm->nprocs);
  counts[lmp->comm->me] = double(own.size());
  combine(lmp->world, FESFM_SUM, counts.data(), int64_t(counts.size()));
  const auto before = [&](int rank) {
    return size_t(std::accumulate(counts.begin(), counts.begin() + rank, 0.0));
  };
  std::vector<T> all(before(lmp->comm->nprocs));
  std::copy(own.begin(), own.end(), all.data() + before(lmp->comm->me));
  combine(lmp->world, FESFM_OR, all.data(), int64_t(all.size() * sizeof(T)));
  return all;
}

// An interaction, and the atom that holds it.
struct Held {
  int holder;
  Interaction interaction;
};

void list_bonded(const LAMMPS *lmp, const Roster &roster, const Store &store, int sign,
                 std::vector<Held> &list) {
  for (int i = 0; i < lmp->atom->nlocal && store.counts; i++)
    for (int m = 0, own = roster.index_of(i); m < store.counts[i]; m++) {
      Interaction next{sign * store.types[i][m], {}};
      for (int k = 0; k < store.size; k++)
        next.atoms[k] = store.atoms[k] ? roster.find(store.atoms[k][i][m]) : own;
      // With newton off, every atom of an interaction holds a copy.
      const bool first_copy =
          lmp->force->newton_bond || (store.size == 2 ? own < next.atoms[1] : own == next.atoms[1]);
      if (first_copy && next.type > 0) list.push_back({own, next});
    }
}

void list_specials(const Atom *atom, const Roster &roster, std::vector<Held> &list) {
  for (int i = 0; i < atom->nlocal; i++)
    for (int m = 0, own = roster.index_of(i); m < atom->nspecial[i][2]; m++) {
      const int other = roster.find(atom->special[i][m]);
      const int level = m < atom->nspecial[i][0] ? 1 : m < atom->nspecial[i][1] ? 2 : 3;
      if (own < other) list.push_back({own, {level, {own, other}}});
    }
}

} // namespace

std::vector<int> defined_groups(const LAMMPS *lmp) {
  std::vector<int> found;
  for (int g = 0; g < 32; g++) // the bits of a mask
    if (lmp->group->names[g]) found.push_back(g);
  return found;
}

fesfm_box current_box(const LAMMPS *lmp) {
  const Domain *domain = lmp->domain;
  fesfm_box box{};
  box.dimension = domain->dimension;
  for (int a = 0; a < 3; a++) {
    box.periodic[a] = domain->periodicity[a];
    box.low[a] = domain->boxlo[a];
    box.length[a] = domain->boxhi[a] - domain->boxlo[a];
  }
  if (domain->triclinic) {
    box.xy = domain->xy;
    box.xz = domain->xz;
    box.yz = domain->yz;
  }
  return box;
}

Roster::Roster(const LAMMPS *lmp, const Voice &voice) : lmp(lmp) {
  const Atom *atom = lmp->atom;
  if (!atom->tag_enable) voice.fail("The atoms have no IDs. Use atom_modify id yes");
  if (atom->natoms > 10'000'000)
    voice.fail(
        fmt::format("There are {} atoms, and every rank must hold them all. Use at most 10000000",
                    atom->natoms));
  ids = join(lmp, std::vector<tagint>(atom->tag, atom->tag + atom->nlocal));
  std::sort(ids.begin(), ids.end());
  gapless = !ids.empty() && ids.back() - ids.front() + 1 == size();
}

bool Roster::holds() const {
  double counts[2] = {double(lmp->atom->nlocal), 0};
  for (int i = 0; i < lmp->atom->nlocal; i++) counts[1] += index_of(i) < 0;
  combine(lmp->world, FESFM_SUM, counts, 2);
  return counts[0] == size() && counts[1] == 0;
}

std::vector<double> Roster::vectors(double **per_atom) const {
  return collect<double>(3, [per_atom](int i, double *row) { std::copy_n(per_atom[i], 3, row); });
}

std::vector<double> Roster::unwrapped() const {
  return collect<double>(3, [this](int i, double *row) {
    lmp->domain->unmap(lmp->atom->x[i], lmp->atom->image[i], row);
  });
}

std::vector<int> Roster::members(int groupbit) const {
  const std::vector<int> masks = values(lmp->atom->mask);
  std::vector<int> list;
  for (int k = 0; k < size(); k++)
    if (masks[k] & groupbit) list.push_back(k);
  return list;
}

std::vector<Interaction> Roster::interactions(Topology kind, int sign) const {
  if (lmp->atom->molecular != Atom::MOLECULAR) return {};
  std::vector<Held> held;
  if (kind == Topology::SPECIALS) list_specials(lmp->atom, *this, held);
  else list_bonded(lmp, *this, store_of(lmp->atom, kind), sign, held);
  held = join(lmp, held);
  std::stable_sort(held.begin(), held.end(),
                   [](const Held &a, const Held &b) { return a.holder < b.holder; });
  std::vector<Interaction> list(held.size());
  std::transform(held.begin(), held.end(), list.begin(),
                 [](const Held &h) { return h.interaction; });
  return list;
}

void Roster::add_forces(const std::vector<double> &rows) const {
  for (int i = 0; i < lmp->atom->nlocal; i++)
    for (int a = 0; a < 3; a++) lmp->atom->f[i][a] += rows[3 * index_of(i) + a];
}

} // namespace LAMMPS_NS::FESFM
