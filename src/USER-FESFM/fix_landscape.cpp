#include "fix_landscape.h"

#include <climits>

#include "atom.h"
#include "domain.h"
#include "fesfm_arguments.h"

using namespace LAMMPS_NS;
using namespace FESFM;

FixLandscape::FixLandscape(LAMMPS *lmp, int narg, char **arg)
    : PotentialFix(lmp, narg, arg, "Fix landscape") {
  Arguments words(voice, narg - 3, arg + 3);
  const std::string kind = words.word("the kind of landscape"),
                    path = words.word("the parameter file");
  members = Roster(lmp, voice).members(groupbit);
  const int atoms = int(members.size());
  if (atoms == 0) voice.fail("The group is empty. Create the atoms first");
  if (kind == "double_well") {
    int dimension = atoms * domain->dimension;
    uint32_t seed = 1;
    std::string axis_path;
    words.keywords(
        {{"dimension", [&](auto &name) { dimension = int(words.integer(name, 1, INT_MAX)); }},
         {"seed", [&](auto &) { seed = words.seed(); }},
         {"axis", [&](auto &name) { axis_path = words.output(name); }}});
    landscape = voice.make<fesfm_landscape>(fesfm_landscape_double_well, path.c_str(), atoms,
                                            domain->dimension, dimension, seed);
    if (!axis_path.empty())
      voice.on_root([&] { return fesfm_landscape_write_axis(landscape.get(), axis_path.c_str()); });
  } else if (kind == "mueller_brown") {
    words.keywords({}, "none");
    landscape = voice.make<fesfm_landscape>(fesfm_landscape_mueller_brown, path.c_str(), atoms);
  } else {
    voice.fail(fmt::format("Unknown landscape '{}'. Use double_well or mueller_brown", kind));
  }
}

void FixLandscape::find_members(const Roster &roster) {
  const std::vector<int> now = roster.members(groupbit);
  if (now.size() != members.size())
    voice.fail("The number of atoms in the group has changed. Define the fix again");
  std::copy(now.begin(), now.end(), members.begin()); // terms may point at them
}

void FixLandscape::add_to(fesfm_terms *terms) {
  find_members(atoms());
  fesfm_terms_add_landscape(terms, landscape.get(), members.data());
}

void FixLandscape::post_force(int /*vflag*/) {
  const Roster &roster = atoms();
  find_members(roster);
  std::vector<double> all = roster.unwrapped(), x(3 * members.size()), f(x.size());
  for (size_t e = 0; e < x.size(); e++) x[e] = all[3 * members[e / 3] + e % 3];
  energy = fesfm_landscape_evaluate(landscape.get(), x.data(), f.data());
  all.assign(all.size(), 0);
  for (size_t e = 0; e < x.size(); e++) all[3 * members[e / 3] + e % 3] = f[e];
  roster.add_forces(all);
}
