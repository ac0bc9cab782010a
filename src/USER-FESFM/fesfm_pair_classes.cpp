#include "fesfm_pair_classes.h"

#include <map>

#include "../core/tuning/parameters.h"
#include "group.h"
#include "neigh_list.h"
#include "neighbor.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

using Specials = std::map<std::pair<int, int>, int>;

int excluding_groups(const LAMMPS *lmp) {
  const Neighbor *n = lmp->neighbor;
  int mask = n->includegroup ? lmp->group->bitmask[n->includegroup] : 0;
  for (int k = 0; k < n->nex_group; k++) mask |= n->ex1_bit[k] | n->ex2_bit[k];
  return mask;
}

void exclude_within_molecules(const TermList &list, const std::vector<int> &masks,
                              Specials &specials) {
  const Neighbor *n = list.lmp->neighbor;
  for (int k = 0; k < n->nex_mol; k++) {
    if (!n->ex_mol_intra[k]) throw Uncovered("neigh_modify exclude molecule/inter is not covered");
    const std::vector<tagint> ids = list.roster.values(list.lmp->atom->molecule);
    std::map<tagint, std::vector<int>> molecules;
    for (int j = 0; j < list.roster.size(); j++) {
      if (!(masks[j] & n->ex_mol_bit[k])) continue;
      for (const int i : molecules[ids[j]]) specials[{i, j}] = FESFM_EXCLUDED;
      molecules[ids[j]].push_back(j);
      if (specials.size() > MOST_EXCLUDED_PAIRS)
        throw Uncovered(
            "neigh_modify exclude molecule/intra is not covered for such large molecules");
    }
  }
}

} // namespace

bool PairPart::acts_on(int type, int other) const {
  return !pair->list || !pair->list->ijskip || !pair->list->ijskip[type][other];
}

PairClasses::PairClasses(const TermList &list) : lmp(list.lmp) {
  const Roster &roster = list.roster;
  const std::vector<int> types = roster.values(lmp->atom->type),
                         masks = roster.values(lmp->atom->mask);
  charges = lmp->atom->q_flag ? roster.values(lmp->atom->q) : std::vector<double>(types.size());
  const int groups = excluding_groups(lmp);
  const auto distinct = [&](bool by_charge) {
    std::set<Class> found;
    for (size_t i = 0; i < types.size(); i++)
      found.insert({types[i], masks[i] & groups, by_charge ? charges[i] : 0});
    return std::vector<Class>(found.begin(), found.end());
  };
  const bool by_charge =
      distinct(true).size() <= MOST_CHARGED_CLASSES ||
      std::all_of(charges.begin(), charges.end(), [](double q) { return q == 0; });
  all = distinct(by_charge);
  std::vector<int> class_of, rows;
  for (size_t i = 0; i < types.size(); i++) {
    const Class own{types[i], masks[i] & groups, by_charge ? charges[i] : 0};
    class_of.push_back(int(std::lower_bound(all.begin(), all.end(), own) - all.begin()));
  }
  if (by_charge) charges.clear();

  Specials specials;
  for (const Interaction &pair : roster.interactions(Topology::SPECIALS))
    if (pair.atoms[0] < pair.atoms[1] && lmp->neighbor->special_flag[pair.type] != 1)
      specials[{pair.atoms[0], pair.atoms[1]}] =
          lmp->neighbor->special_flag[pair.type] ? pair.type : FESFM_EXCLUDED;
  exclude_within_molecules(list, masks, specials);
  for (const auto &[atoms, level] : specials) {
    rows.insert(rows.end(), {atoms.first, atoms.second, level});
    occurring.insert({level, class_of[atoms.first], class_of[atoms.second]});
    occurring.insert({level, class_of[atoms.second], class_of[atoms.first]});
  }
  list.check(fesfm_terms_classify(list.terms.get(), roster.size(), int(all.size()), class_of.data(),
                                  int(specials.size()), rows.data()));
}

bool PairClasses::excludes(const Class &a, const Class &b) const {
  const Neighbor *n = lmp->neighbor;
  if (n->nex_type && n->ex_type[a.type][b.type]) return true;
  for (int k = 0; k < n->nex_group; k++)
    if ((a.mask & n->ex1_bit[k] && b.mask & n->ex2_bit[k]) ||
        (a.mask & n->ex2_bit[k] && b.mask & n->ex1_bit[k]))
      return true;
  return n->includegroup && !(a.mask & b.mask & lmp->group->bitmask[n->includegroup]);
}

std::vector<int> PairClasses::by_pair(
    bool is_by_level,
    const std::function<int(int level, const Class &, const Class &)> &value) const {
  const int count = int(all.size());
  std::vector<int> values;
  for (int level = 0; level < FESFM_LEVELS; level++)
    for (int a = 0; a < count; a++)
      for (int b = 0; b < count; b++) {
        const bool occurs = level == 0 || occurring.count({level, a, b});
        values.push_back(excludes(all[a], all[b]) || (occurs && level == FESFM_EXCLUDED) ? -1
                         : level == 0 || (occurs && is_by_level) ? value(level, all[a], all[b])
                                                                 : int(values[a * count + b]));
      }
  return values;
}

} // namespace LAMMPS_NS::FESFM
