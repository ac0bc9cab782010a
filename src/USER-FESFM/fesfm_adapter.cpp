#include "fesfm_adapter.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <sstream>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "force.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

void Voice::fail(const std::string &cause) const { lmp->error->all(FLERR, name + ": " + cause); }

void Voice::check(fesfm_status status) const {
  if (status != FESFM_OK) fail(fesfm_last_error());
}

void Voice::warn(const std::string &lines) const {
  std::istringstream text(lines);
  // Not error->warning(), which falls silent after a number of warnings.
  for (std::string line; std::getline(text, line);)
    utils::logmesg(lmp, "WARNING: " + name + ": " + line + "\n");
}

void Voice::require_one_rank() const {
  if (lmp->comm->nprocs > 1)
    fail(
        "Several MPI ranks are not supported yet. Run on one rank, and set OMP_NUM_THREADS to use "
        "more cores");
}

void Voice::require_verlet() const {
  const std::string style = lmp->update->integrate_style;
  if (style != "verlet")
    fail(fmt::format("Run style {} is not supported. Use run_style verlet", style));
}

void report(LAMMPS *lmp, const std::string &line) {
  utils::logmesg(lmp, "FESFM: " + line + "\n");
  utils::flush_buffers(lmp);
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

std::vector<int> atoms_by_id(const LAMMPS *lmp) {
  std::vector<int> order(lmp->atom->nlocal);
  std::iota(order.begin(), order.end(), 0);
  const tagint *tag = lmp->atom->tag;
  std::sort(order.begin(), order.end(), [tag](int i, int j) { return tag[i] < tag[j]; });
  return order;
}

std::vector<double> gather(double **vectors, const std::vector<int> &order) {
  std::vector<double> rows;
  rows.reserve(3 * order.size());
  for (const int i : order) rows.insert(rows.end(), vectors[i], vectors[i] + 3);
  return rows;
}

std::vector<double> unwrapped(const LAMMPS *lmp, const std::vector<int> &order) {
  std::vector<double> rows(3 * order.size());
  for (size_t k = 0; k < order.size(); k++)
    lmp->domain->unmap(lmp->atom->x[order[k]], lmp->atom->image[order[k]], &rows[3 * k]);
  return rows;
}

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

} // namespace

std::vector<Interaction> list_interactions(const LAMMPS *lmp, Topology kind) {
  const Atom *atom = lmp->atom;
  const Store store = store_of(atom, kind);
  std::vector<Interaction> list;
  if (atom->molecular != Atom::MOLECULAR || !store.counts) return list;
  const std::vector<int> order = atoms_by_id(lmp);
  const auto index_of = [&](tagint id) {
    return int(std::lower_bound(order.begin(), order.end(), id,
                                [atom](int i, tagint wanted) { return atom->tag[i] < wanted; }) -
               order.begin());
  };
  for (int own = 0; own < int(order.size()); own++)
    for (int i = order[own], m = 0; m < store.counts[i]; m++) {
      Interaction next{store.types[i][m], {}};
      for (int k = 0; k < store.size; k++)
        next.atoms[k] = store.atoms[k] ? index_of(store.atoms[k][i][m]) : own;
      // With newton off, every atom of an interaction holds a copy.
      const bool first_copy =
          lmp->force->newton_bond || (store.size == 2 ? own < next.atoms[1] : own == next.atoms[1]);
      if (first_copy && next.type > 0) list.push_back(next);
    }
  return list;
}

Handle<fesfm_system> current_system(const LAMMPS *lmp, int groupbit, const Voice &voice) {
  const Atom *atom = lmp->atom;
  if (!atom->tag_enable) voice.fail("The atoms have no IDs. Use atom_modify id yes");
  const std::vector<int> order = atoms_by_id(lmp);
  std::vector<int64_t> ids;
  std::vector<int> mobile, bonds;
  for (const int i : order) {
    ids.push_back(atom->tag[i]);
    mobile.push_back((atom->mask[i] & groupbit) != 0);
  }
  for (const Interaction &bond : list_interactions(lmp, Topology::BONDS))
    bonds.insert(bonds.end(), bond.atoms, bond.atoms + 2);
  auto system = voice.make<fesfm_system>(fesfm_system_create, int(ids.size()), ids.data(),
                                         mobile.data(), int(bonds.size() / 2), bonds.data());
  const fesfm_box box = current_box(lmp);
  fesfm_system_place(system.get(), &box, unwrapped(lmp, order).data());
  return system;
}

UnitNames unit_names(const LAMMPS *lmp) {
  static const std::map<std::string, UnitNames> names = {{"lj", {"epsilon", "sigma"}},
                                                         {"real", {"kcal/mol", "Angstrom"}},
                                                         {"metal", {"eV", "Angstrom"}},
                                                         {"si", {"J", "m"}},
                                                         {"cgs", {"erg", "cm"}},
                                                         {"electron", {"Hartree", "Bohr"}},
                                                         {"micro", {"pg um^2/us^2", "um"}},
                                                         {"nano", {"ag nm^2/ns^2", "nm"}}};
  const auto found = names.find(lmp->update->unit_style);
  return found == names.end() ? UnitNames{"energy units", "length units"} : found->second;
}

} // namespace LAMMPS_NS::FESFM
