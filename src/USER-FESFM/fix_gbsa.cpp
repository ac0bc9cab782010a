#include "fix_gbsa.h"

#include <cmath>
#include <cstring>
#include <numeric>

#include "atom.h"
#include "fesfm_arguments.h"
#include "force.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace FESFM;

namespace {
constexpr double BOLTZMANN_KCAL = 0.0019872067; // as in units real
}

FixGBSA::FixGBSA(LAMMPS *lmp, int narg, char **arg)
    : PotentialFix(lmp, narg, arg), voice(lmp, "Fix gbsa") {
  voice.require_one_rank();
  if (!atom->q_flag)
    voice.fail("The atoms have no charges. Use an atom style with charge, such as full");
  if (strcmp(update->unit_style, "lj") == 0)
    voice.fail("The model's constants have no meaning in units lj. Use physical units");
  Arguments words(voice, narg - 3, arg + 3);
  const std::string path = words.word("the radii file");
  fesfm_gbsa_constants c =
      fesfm_gbsa_defaults(force->qqr2e, force->angstrom, force->boltz / BOLTZMANN_KCAL);
  words.keywords({{"solute", [&](auto &name) { c.solute = words.positive(name); }},
                  {"solvent", [&](auto &name) { c.solvent = words.positive(name); }},
                  {"offset", [&](auto &name) { c.offset = words.number(name); }},
                  {"probe", [&](auto &name) { c.probe = words.number(name); }},
                  {"tension", [&](auto &name) { c.tension = words.number(name); }}});
  gbsa = voice.make<fesfm_gbsa>(fesfm_gbsa_read, path.c_str(), atom->ntypes, &c);

  scalar_flag = extscalar = global_freq = 1;
  energy_global_flag = thermo_energy = 1;
}

void FixGBSA::init() { voice.require_verlet(); }

void FixGBSA::bind(const std::vector<int> &order) {
  std::vector<int> members, types;
  std::vector<double> charges;
  for (int k = 0; k < int(order.size()); k++) {
    const int i = order[k];
    if (!(atom->mask[i] & groupbit)) continue;
    members.push_back(k);
    types.push_back(atom->type[i]);
    charges.push_back(atom->q[i]);
  }
  voice.check(fesfm_gbsa_bind(gbsa.get(), int(members.size()), members.data(), types.data(),
                              charges.data()));
}

const fesfm_gbsa *FixGBSA::by_id() {
  bind(atoms_by_id(lmp));
  return gbsa.get();
}

// Binding each time costs little beside the sum over all pairs, and follows any change of the
// atoms.
void FixGBSA::post_force(int /*vflag*/) {
  std::vector<int> local(atom->nlocal);
  std::iota(local.begin(), local.end(), 0);
  bind(local);
  const fesfm_box box = current_box(lmp);
  energy = local.empty() ? 0 : fesfm_gbsa_evaluate(gbsa.get(), &box, atom->x[0], atom->f[0]);
  if (!std::isfinite(energy))
    voice.fail(
        "The solvation energy is not finite. Check that no two atoms coincide, and that the time "
        "step is stable");
}
