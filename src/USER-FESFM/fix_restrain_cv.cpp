#include "fix_restrain_cv.h"

#include "fesfm_arguments.h"
#include "fesfm_formulas.h"
#include "fesfm_system.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace FESFM;

FixRestrainCV::FixRestrainCV(LAMMPS *lmp, int narg, char **arg)
    : Fix(lmp, narg, arg), voice(lmp, "Fix restrain/cv"), partition(lmp, false) {
  Arguments words(voice, narg - 3, arg + 3);
  const std::string name = words.word("the CV, as c_ID[i]");
  if (!is_any(name.c_str(), {"^c_\\w+$", "^c_\\w+\\[\\d+\\]$"}))
    voice.fail(fmt::format("'{}' is no CV. Name one of a compute cv, as c_ID[i]", name));
  compute_id = name.substr(2, name.find('[') - 2);
  double spring[2] = {}, lower[2] = {}, upper[2] = {};
  const auto reader = [&](double *pair) {
    return [&words, pair](const std::string &keyword) {
      pair[0] = words.positive("the force constant of " + keyword);
      pair[1] = words.number("the place of " + keyword);
    };
  };
  words.keywords({{"spring", reader(spring)}, {"lower", reader(lower)}, {"upper", reader(upper)}});
  if (spring[0] + lower[0] + upper[0] == 0)
    voice.fail("The restraint is missing. Add 'spring K X', 'lower K X' or 'upper K X'");
  if (lower[0] > 0 && upper[0] > 0 && lower[1] > upper[1])
    voice.fail(fmt::format("The lower wall, at {}, is above the upper one. Swap them", lower[1]));
  ComputeCV::find(lmp, compute_id, voice);
  cv = voice.make<fesfm_cv>(fesfm_cv_restraint, name.c_str(), spring, lower, upper);
  link_formulas(lmp, cv.get(), nullptr, voice);

  scalar_flag = extscalar = global_freq = 1;
  energy_global_flag = thermo_energy = virial_global_flag = thermo_virial = 1;
}

// Like the bias of fix fesfm, it comes ahead of constraints and rigid bodies, and under respa acts
// on the innermost level.
int FixRestrainCV::setmask() {
  using namespace FixConst;
  return PRE_NEIGHBOR | MIN_PRE_NEIGHBOR | PRE_FORCE_RESPA | PRE_REVERSE | MIN_PRE_REVERSE;
}

void FixRestrainCV::init() {
  local.reset();
  respa_level = 0;
  if (update->whichflag == 1 && !is_any(update->integrate_style, {"^respa"}))
    voice.require_verlet(" or respa");
  link_formulas(lmp, cv.get(), nullptr, voice);
}

void FixRestrainCV::bind() {
  constexpr int ALL_ATOMS = 1; // the bit of that group
  local.reset();
  part.reset();
  roster.emplace(lmp, voice);
  const std::vector<double> unwrapped = roster->unwrapped();
  const fesfm_team ranks = partition.describe();
  system = system_at(lmp, *roster, ALL_ATOMS, unwrapped, {}, voice);
  voice.check(fesfm_cv_bind(cv.get(), system.get()));
  if (warned != fesfm_cv_warnings(cv.get())) voice.warn(warned = fesfm_cv_warnings(cv.get()));
  part = voice.make<fesfm_part>(fesfm_part_create, cv.get(), unwrapped.data(), &ranks);
  local.emplace(lmp, part.get(), cv.get(), *roster, ComputeCV::find(lmp, compute_id, voice), this,
                voice);
}

void FixRestrainCV::pre_neighbor() {
  if (local && !roster->holds()) local.reset();
  if (local) local->forget_atoms();
}

void FixRestrainCV::setup_pre_reverse(int eflag, int vflag) {
  pre_neighbor();
  pre_reverse(eflag, vflag);
}

void FixRestrainCV::pre_reverse(int /*eflag*/, int /*vflag*/) {
  if (respa_level > 0) return;
  if (!local) bind();
  local->prepare();
  const fesfm_box box = current_box(lmp);
  const double downhill = -1;
  voice.check(fesfm_part_evaluate(part.get(), &box, numbers_of(atom->x), &energy));
  fesfm_part_push(part.get(), &downhill, numbers_of(atom->f), virial);
}
