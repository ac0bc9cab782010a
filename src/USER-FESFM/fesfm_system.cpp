#include "fesfm_system.h"

#include <cmath>
#include <map>

#include "angle.h"
#include "bond.h"
#include "fix.h"
#include "force.h"
#include "group.h"
#include "modify.h"

namespace LAMMPS_NS::FESFM {

Fix *constraint_fix(const LAMMPS *lmp) {
  for (Fix *fix : lmp->modify->get_fix_list())
    if (utils::strmatch(fix->style, "^shake") || utils::strmatch(fix->style, "^rattle")) return fix;
  return nullptr;
}

// The fix keeps its clusters to itself, but turns their bonds and angles off, and says how many
// degrees of freedom it removes.
Constraints read_constraints(const LAMMPS *lmp, const Roster &roster) {
  Fix *fix = constraint_fix(lmp);
  if (!fix) return {};
  const auto is_set = [](const auto *style, int type) {
    return style && style->allocated && style->setflag[type];
  };
  std::map<std::pair<int, int>, double> lengths;
  for (const auto &[type, atoms] : roster.interactions(Topology::BONDS, -1))
    if (is_set(lmp->force->bond, type))
      lengths[std::minmax(atoms[0], atoms[1])] = lmp->force->bond->equilibrium_distance(type);
  for (const auto &[type, atoms] : roster.interactions(Topology::ANGLES, -1)) {
    const auto a = lengths.find(std::minmax(atoms[0], atoms[1])),
               b = lengths.find(std::minmax(atoms[1], atoms[2]));
    if (a == lengths.end() || b == lengths.end() || !is_set(lmp->force->angle, type)) continue;
    const double angle = lmp->force->angle->equilibrium_angle(type);
    lengths[std::minmax(atoms[0], atoms[2])] =
        std::hypot(a->second - b->second * std::cos(angle), b->second * std::sin(angle));
  }
  Constraints found;
  found.understood = fix->dof(0) == bigint(lengths.size());
  if (!found.understood) return found;
  for (const auto &[pair, length] : lengths) {
    found.pairs.insert(found.pairs.end(), {pair.first, pair.second});
    found.lengths.push_back(length);
  }
  return found;
}

// Fix rigid/small numbers its bodies on each rank, but they are molecules. Where nothing else is
// known, the whole group counts as one body, which is never wrong.
std::vector<int64_t> rigid_bodies(const LAMMPS *lmp, const Roster &roster) {
  std::vector<int64_t> bodies;
  int64_t first = 0;
  for (Fix *fix : lmp->modify->get_fix_list()) {
    if (!is_any(fix->style, {"^rigid", "^poems"})) continue;
    int rank = 0;
    const Atom *atom = lmp->atom;
    const bool is_small = is_any(fix->style, {"/small"});
    const auto *own = static_cast<const int *>(is_small ? nullptr : fix->extract("body", rank));
    const std::vector<int64_t> numbers = roster.collect<int64_t>(1, [&](int i, int64_t *number) {
      *number = own ? own[i] : is_small && atom->molecule_flag ? atom->molecule[i] : 0;
    });
    bodies.resize(numbers.size(), -1);
    for (const int k : roster.members(fix->groupbit))
      if (numbers[k] >= 0) bodies[k] = first + numbers[k];
    first = *std::max_element(bodies.begin(), bodies.end()) + 1;
  }
  return bodies;
}

Handle<fesfm_system> current_system(const LAMMPS *lmp, const Roster &roster, int groupbit,
                                    const Voice &voice) {
  return system_at(lmp, roster, groupbit, roster.unwrapped(), read_constraints(lmp, roster), voice);
}

Handle<fesfm_system> system_at(const LAMMPS *lmp, const Roster &roster, int groupbit,
                               const std::vector<double> &unwrapped, const Constraints &rigid,
                               const Voice &voice) {
  const std::vector<tagint> tags = roster.values(lmp->atom->tag);
  const std::vector<int64_t> ids(tags.begin(), tags.end());
  std::vector<int> mobile(ids.size()), bonds;
  for (const int k : roster.members(groupbit)) mobile[k] = 1;
  for (const int sign : {1, -1})
    if (sign > 0 || constraint_fix(lmp))
      for (const Interaction &bond : roster.interactions(Topology::BONDS, sign))
        bonds.insert(bonds.end(), bond.atoms, bond.atoms + 2);
  auto system = voice.make<fesfm_system>(fesfm_system_create, roster.size(), ids.data(),
                                         mobile.data(), int(bonds.size() / 2), bonds.data());

  const std::vector<double> masses =
      roster.collect<double>(1, [lmp](int i, double *mass) { *mass = mass_of(lmp->atom, i); });
  fesfm_system_weigh(system.get(), masses.data());
  for (const int g : defined_groups(lmp)) {
    const std::vector<int> members = roster.members(lmp->group->bitmask[g]);
    voice.check(fesfm_system_add_group(system.get(), lmp->group->names[g], int(members.size()),
                                       members.data()));
  }

  voice.check(fesfm_system_constrain(system.get(), int(rigid.lengths.size()), rigid.pairs.data(),
                                     rigid.lengths.data()));
  const fesfm_box box = current_box(lmp);
  fesfm_system_place(system.get(), &box, unwrapped.data());
  return system;
}

} // namespace LAMMPS_NS::FESFM
