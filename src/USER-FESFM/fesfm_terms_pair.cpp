/* Pairs that the engine "batched" takes as terms of their own, by the nearest image: all of a small
 * system under a common style, and the 1-4 pairs of CHARMM. */
#include <algorithm>
#include <cmath>
#include <map>

#include "../core/tuning/parameters.h"
#include "atom.h"
#include "domain.h"
#include "fesfm_term_list.h"
#include "force.h"
#include "neigh_list.h"
#include "neighbor.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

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

bool is_simple(const LAMMPS *lmp) {
  for (int a = 0; a < lmp->domain->dimension; a++)
    if (lmp->domain->periodicity[a] && 2 * lmp->force->pair->cutforce > lmp->domain->prd[a])
      return false;
  return !lmp->neighbor->exclude && !lmp->neighbor->includegroup;
}

bool lists_win(const TermList &list) {
  const double moving = double(list.roster.members(list.groupbit).size()),
               pairs = moving * (list.roster.size() - (moving + 1) / 2);
  const NeighList *near = list.lmp->force->pair->list;
  if (pairs < FEW_PAIR_TERMS) return false;
  if (pairs > MOST_PAIR_TERMS || !near || near->kokkos) return true;
  double listed = 0;
  for (int k = 0; k < near->inum; k++) listed += near->numneigh[near->ilist[k]];
  combine(list.lmp->world, FESFM_SUM, &listed, 1);
  return LISTED_PAIR_COST * listed * moving / list.roster.size() < pairs;
}

} // namespace

bool add_all_pairs(const TermList &list) {
  static const std::map<std::string, Layout> layouts = {{"lj/cut", {1, 3, "ell"}},
                                                        {"lj/cut/coul/cut", {2, 3, "elll"}},
                                                        {"lj/charmm/coul/charmm", {4, 2, "elel"}}};
  const Force *force = list.lmp->force;
  const Atom *atom = list.lmp->atom;
  const Roster &roster = list.roster;
  const std::string style = plain_style(force->pair_style);
  if (!layouts.count(style) || !is_simple(list.lmp) || lists_win(list)) return false;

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
      if (!((masks[i] | masks[j]) & list.groupbit)) continue;
      const auto special = specials.find({i, j});
      const int atoms[2] = {i, j}, level = special == specials.end() ? 0 : special->second;
      const std::vector<double> &c = table.of(types[i], types[j]), &cut = table.cutoffs;
      const double epsilon = (level ? force->special_lj[level] : 1) * c[0],
                   qq = (level ? force->special_coul[level] : 1) * charges(i, j);
      if (epsilon == 0 && qq == 0) continue;
      if (cut.size() == 4)
        list.add("pair/switched", atoms, {epsilon, c[1], qq, cut[0], cut[1], cut[2], cut[3]});
      else list.add("pair/cut", atoms, {epsilon, c[1], qq, c[2], c.back(), double(table.shifted)});
    }
  return true;
}

void add_end_pairs(const TermList &list, const std::vector<EndPair> &ends) {
  if (ends.empty()) return;
  const auto extract = [&](const char *name) {
    int dimensions = 0;
    void *found = list.lmp->force->pair->extract(name, dimensions);
    return found ? found : throw Uncovered("the 1-4 coefficients cannot be read");
  };
  double **repulsion = static_cast<double **>(extract("lj14_3")),
         **attraction = static_cast<double **>(extract("lj14_4"));
  if (*static_cast<int *>(extract("implicit")))
    throw Uncovered("1-4 pairs with a dielectric that grows with the distance are not covered");
  const std::vector<int> types = list.roster.values(list.lmp->atom->type);
  const std::vector<double> q = list.roster.values(list.lmp->atom->q);
  // Without kspace, charmmfsw shifts the Coulomb force to 0 at the cutoff.
  const bool is_shifted = ends[0].is_force_switched && !*static_cast<int *>(extract("dihedflag"));
  for (const EndPair &end : ends) {
    const int i = end.atoms[0], j = end.atoms[1];
    const double a = repulsion[types[i]][types[j]], b = attraction[types[i]][types[j]],
                 qq = end.weight * list.lmp->force->qqrd2e * q[i] * q[j];
    list.add("pair/cut", end.atoms,
             {a > 0 ? end.weight * b * b / (4 * a) : 0, a > 0 ? std::pow(a / b, 1.0 / 6) : 0, qq,
              HUGE_VAL, HUGE_VAL, 0});
    if (is_shifted)
      list.add("pair/linear", end.atoms,
               {qq / std::pow(*static_cast<double *>(extract("cut_coul")), 2)});
  }
}

} // namespace LAMMPS_NS::FESFM
