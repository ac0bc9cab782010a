/* The pair styles that the engine "batched" covers. It sums over all pairs, by the
 * nearest image. */
#include <algorithm>
#include <cmath>
#include <map>

#include "atom.h"
#include "domain.h"
#include "fesfm_terms.h"
#include "force.h"
#include "neigh_list.h"
#include "neighbor.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

constexpr int MOST_ATOMS = 1000; // beyond, neighbor lists win

// The restart record: cutoffs, flags of which the first is the shift, and then for each pair of
// types that was set by hand its coefficients. Of these, 'e' mixes as an energy with the length
// after it, and 'l' as a length.
struct Layout {
  int cutoffs, flags;
  std::string coefficients;
};

struct PairTable {
  std::vector<double> cutoffs;
  bool shifted = false;
  std::map<std::pair<int, int>, std::vector<double>> by_types;

  const std::vector<double> &of(int a, int b) const { return by_types.at(std::minmax(a, b)); }
};

PairTable read_table(Pair *pair, const Layout &layout, int types) {
  StyleRecord record([pair](FILE *file) { pair->write_restart(file); });
  PairTable table;
  for (int k = 0; k < layout.cutoffs; k++) table.cutoffs.push_back(record.one<double>());
  table.shifted = record.one<int>() != 0;
  for (int k = 1; k < layout.flags; k++) record.one<int>();
  for (int i = 1; i <= types; i++)
    for (int j = i; j <= types; j++) {
      std::vector<double> &c = table.by_types[{i, j}];
      if (record.one<int>())
        while (c.size() < layout.coefficients.size()) c.push_back(record.one<double>());
    }
  for (auto &[key, c] : table.by_types) {
    const std::vector<double> &a = table.of(key.first, key.first),
                              &b = table.of(key.second, key.second);
    if (a.empty() || b.empty()) throw Uncovered("the pair coefficients cannot be read");
    for (size_t k = c.size(); k < a.size(); k++)
      c.push_back(layout.coefficients[k] == 'e' ? pair->mix_energy(a[k], b[k], a[k + 1], b[k + 1])
                                                : pair->mix_distance(a[k], b[k]));
  }
  return table;
}

void require_simple(const LAMMPS *lmp) {
  if (lmp->atom->natoms > MOST_ATOMS)
    throw Uncovered(
        fmt::format("pair forces among more than {} atoms are not covered", MOST_ATOMS));
  if (lmp->neighbor->exclude || lmp->neighbor->includegroup)
    throw Uncovered("neigh_modify exclude and include are not covered");
  for (int a = 0; a < lmp->domain->dimension; a++)
    if (lmp->domain->periodicity[a] && 2 * lmp->force->pair->cutforce > lmp->domain->prd[a])
      throw Uncovered("a pair cutoff beyond half the periodic box is not covered");
}

} // namespace

// By the time of a step, in units of a batched pair. The batched engine takes many more walkers, so
// it must win clearly. A bulk phase needs long walks more than many walkers.
bool lists_win(const LAMMPS *lmp, const Roster &roster, int groupbit) {
  const double moving = double(roster.members(groupbit).size()),
               pairs = moving * (roster.size() - (moving + 1) / 2);
  const NeighList *list = lmp->force->pair ? lmp->force->pair->list : nullptr;
  if (!list || list->kokkos || pairs < 4000) return false;
  double listed = 0;
  for (int k = 0; k < list->inum; k++) listed += list->numneigh[list->ilist[k]];
  combine(lmp->world, FESFM_SUM, &listed, 1);
  const Atom &all = *lmp->atom;
  const auto bonded = double(all.nbonds + all.nangles + all.ndihedrals + all.nimpropers);
  return 8 * listed + 64 * bonded < 1.5 * pairs ||
         lmp->domain->xperiodic + lmp->domain->yperiodic + lmp->domain->zperiodic == 3;
}

void add_pair_terms(LAMMPS *lmp, const Roster &roster, int groupbit,
                    const std::vector<EndPair> &ends, const TermList &terms) {
  static const std::map<std::string, Layout> layouts = {{"lj/cut", {1, 3, "ell"}},
                                                        {"lj/cut/coul/cut", {2, 3, "elll"}},
                                                        {"lj/charmm/coul/charmm", {4, 2, "elel"}}};
  const Force *force = lmp->force;
  const Atom *atom = lmp->atom;
  const std::string style = plain_style(force->pair_style);
  if (!force->pair || style == "zero") return;
  if (!layouts.count(style) || !force->pair->compute_flag)
    throw Uncovered(fmt::format("pair style {} is not covered", force->pair_style));
  require_simple(lmp);

  const PairTable table = read_table(force->pair, layouts.at(style), atom->ntypes);
  const std::vector<int> types = roster.values(atom->type), masks = roster.values(atom->mask);
  const std::vector<double> q =
      style == "lj/cut" ? std::vector<double>(types.size()) : roster.values(atom->q);
  std::map<std::pair<int, int>, int> specials;
  for (const Interaction &pair : roster.interactions(Topology::SPECIALS))
    specials[{pair.atoms[0], pair.atoms[1]}] = pair.type;
  const auto charges = [&](int i, int j) { return force->qqrd2e * q[i] * q[j]; };
  for (int i = 0; i < roster.size(); i++)
    for (int j = i + 1; j < roster.size(); j++) {
      if (!((masks[i] | masks[j]) & groupbit)) continue;
      const auto special = specials.find({i, j});
      const int atoms[2] = {i, j}, level = special == specials.end() ? 0 : special->second;
      const std::vector<double> &c = table.of(types[i], types[j]), &cut = table.cutoffs;
      const double epsilon = (level ? force->special_lj[level] : 1) * c[0],
                   qq = (level ? force->special_coul[level] : 1) * charges(i, j);
      if (epsilon == 0 && qq == 0) continue;
      if (cut.size() == 4)
        terms.add("pair/switched", atoms, {epsilon, c[1], qq, cut[0], cut[1], cut[2], cut[3]});
      else terms.add("pair/cut", atoms, {epsilon, c[1], qq, c[2], c.back(), double(table.shifted)});
    }
  for (const EndPair &end : ends) {
    const int i = end.atoms[0], j = end.atoms[1];
    const std::vector<double> &c = table.of(types[i], types[j]);
    terms.add("pair/cut", end.atoms,
              {end.weight * c[2], c.back(), end.weight * charges(i, j), HUGE_VAL, HUGE_VAL, 0});
  }
}

} // namespace LAMMPS_NS::FESFM
