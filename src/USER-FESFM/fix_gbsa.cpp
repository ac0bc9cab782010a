#include "fix_gbsa.h"

#include <cmath>
#include <cstring>

#include "atom.h"
#include "fesfm_arguments.h"
#include "force.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace FESFM;

namespace {
constexpr double BOLTZMANN_KCAL = 0.0019872067; // as in units real
}

FixGBSA::FixGBSA(LAMMPS *lmp, int narg, char **arg) : PotentialFix(lmp, narg, arg, "Fix gbsa") {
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
}

const fesfm_gbsa *FixGBSA::bind(const Roster &roster) {
  const std::vector<int> members = roster.members(groupbit);
  std::vector<int> types = roster.values(atom->type);
  std::vector<double> charges = roster.values(atom->q);
  for (size_t k = 0; k < members.size(); k++) {
    types[k] = types[members[k]];
    charges[k] = charges[members[k]];
  }
  voice.check(fesfm_gbsa_bind(gbsa.get(), int(members.size()), members.data(), types.data(),
                              charges.data()));
  return gbsa.get();
}

// Binding each time costs little beside the sum over all pairs, and follows any change of the
// atoms.
void FixGBSA::post_force(int /*vflag*/) {
  const Roster &roster = atoms();
  bind(roster);
  const fesfm_box box = current_box(lmp);
  const std::vector<double> x = roster.vectors(atom->x);
  std::vector<double> forces(x.size());
  energy = fesfm_gbsa_evaluate(gbsa.get(), &box, x.data(), forces.data());
  roster.add_forces(forces);
  if (!std::isfinite(energy))
    voice.fail(
        "The solvation energy is not finite. Check that no two atoms coincide, and that the time "
        "step is stable");
}
