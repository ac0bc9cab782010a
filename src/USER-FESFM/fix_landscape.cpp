#include "fix_landscape.h"

#include <climits>

#include "atom.h"
#include "domain.h"
#include "fesfm_arguments.h"

using namespace LAMMPS_NS;
using namespace FESFM;

FixLandscape::FixLandscape(LAMMPS *lmp, int narg, char **arg)
    : PotentialFix(lmp, narg, arg), voice(lmp, "Fix landscape") {
  voice.require_one_rank();
  Arguments words(voice, narg - 3, arg + 3);
  const std::string kind = words.word("the kind of landscape"),
                    path = words.word("the parameter file");
  find_atoms();
  const int atoms = int(ids.size());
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
      voice.check(fesfm_landscape_write_axis(landscape.get(), axis_path.c_str()));
  } else if (kind == "mueller_brown") {
    words.keywords({}, "none");
    landscape = voice.make<fesfm_landscape>(fesfm_landscape_mueller_brown, path.c_str(), atoms);
  } else {
    voice.fail(fmt::format("Unknown landscape '{}'. Use double_well or mueller_brown", kind));
  }
  x.resize(3 * ids.size());
  scalar_flag = extscalar = global_freq = 1;
  energy_global_flag = thermo_energy = 1;
}

void FixLandscape::init() {
  voice.require_verlet();
  find_atoms();
}

void FixLandscape::find_atoms() {
  const std::vector<int> order = atoms_by_id(lmp);
  ids.clear();
  local.clear();
  ranks.clear();
  for (int rank = 0; rank < int(order.size()); rank++) {
    if (!(atom->mask[order[rank]] & groupbit)) continue;
    ids.push_back(atom->tag[order[rank]]);
    local.push_back(order[rank]);
    ranks.push_back(rank);
  }
  if (landscape && x.size() != 3 * ids.size())
    voice.fail("The number of atoms in the group has changed. Define the fix again");
}

void FixLandscape::add_to(fesfm_terms *terms) {
  find_atoms();
  fesfm_terms_add_landscape(terms, landscape.get(), ranks.data());
}

void FixLandscape::post_force(int /*vflag*/) {
  for (size_t k = 0; k < ids.size(); k++)
    if (local[k] >= atom->nlocal || atom->tag[local[k]] != ids[k]) find_atoms(); // they were sorted
  for (size_t k = 0; k < ids.size(); k++)
    domain->unmap(atom->x[local[k]], atom->image[local[k]], &x[3 * k]);
  f.assign(x.size(), 0);
  energy = fesfm_landscape_evaluate(landscape.get(), x.data(), f.data());
  for (size_t e = 0; e < f.size(); e++) atom->f[local[e / 3]][e % 3] += f[e];
}
