// Finds by trial what no style declares: forces that are not a function of the positions alone.
#include <cmath>

#include "domain.h"
#include "fesfm_forces.h"
#include "force.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

using Numbers = std::vector<double>;

class Trial {
 public:
  Trial(LAMMPS *lmp, TrialForces &forces) : lmp(lmp), forces(forces) {}

  // What the forces depend on when the atoms are shifted by this share of the box; or null.
  const char *dependence(double shift) {
    const Numbers x = configuration(shift, 1), first = at(x);
    if (!std::isfinite(first.back())) return nullptr;
    at(configuration(shift, -1));
    if (differs(at(x), first)) return "on chance, or on earlier configurations";
    if (differs(at_other_velocities(x), first)) return "on velocity";
    const bigint now = lmp->update->ntimestep, last = lmp->update->laststep;
    for (const bigint step : {now + 1, (now + last) / 2, last})
      if (differs(at_step(x, step), first)) return "on time";
    return nullptr;
  }

 private:
  // A slight, uneven shake takes the atoms off any point of symmetry.
  Numbers configuration(double shift, double sign) const {
    const Domain *domain = lmp->domain;
    Numbers x = forces.origin();
    const double spacing = domain->xprd / std::cbrt(double(x.size()));
    for (size_t e = 0; e < x.size(); e++)
      if (int(e % 3) < domain->dimension)
        x[e] += shift * domain->prd[e % 3] + sign * 1e-4 * spacing * std::sin(double(e * e + 1));
    return x;
  }

  // The forces, and then the energy.
  Numbers at(const Numbers &x) {
    Numbers result(x.size() + 1);
    result.back() = forces.evaluate(x.data(), result.data());
    return result;
  }

  Numbers at_step(const Numbers &x, bigint step) {
    std::swap(lmp->update->ntimestep, step);
    Numbers result = at(x);
    lmp->update->ntimestep = step;
    return result;
  }

  // The atoms are at x already, so none changes its rank.
  Numbers at_other_velocities(const Numbers &x) {
    const size_t count = 3 * size_t(lmp->atom->nlocal);
    double *v = count ? lmp->atom->v[0] : nullptr;
    const Numbers kept(v, v + count);
    for (size_t e = 0; e < count; e++)
      v[e] += (1 + double(e % 7)) * 1e-3 * lmp->domain->xprd / lmp->update->dt;
    Numbers result = at(x);
    std::copy(kept.begin(), kept.end(), v);
    return result;
  }

  static bool differs(const Numbers &a, const Numbers &b) {
    double gap = 0, size = 0;
    for (size_t e = 0; e + 1 < a.size(); e++) {
      gap += std::abs(a[e] - b[e]);
      size += std::abs(b[e]);
    }
    return !(gap <= 1e-6 * size) || !std::isfinite(a.back());
  }

  LAMMPS *lmp;
  TrialForces &forces;
};

} // namespace

void vet_forces(LAMMPS *lmp, TrialForces &forces, const Voice &voice) {
  Trial trial(lmp, forces);
  const std::vector<Fix *> all = forces.fixes.energies;
  std::string refusal;
  forces.fixes.energies.clear();
  if (const char *dependence = trial.dependence(0))
    refusal = fmt::format(
        "The forces of pair style {} or of a bonded style depend {}. Use styles with constant "
        "coefficients and no memory",
        lmp->force->pair_style, dependence);
  for (Fix *fix : all)
    for (const double shift :
         {0.0, 0.02, -0.02, 0.1, -0.1, 0.25, -0.25, 0.45, -0.45}) { // to find walls
      forces.fixes.energies = {fix};
      if (const char *dependence = refusal.empty() ? trial.dependence(shift) : nullptr)
        refusal = fmt::format(
            "The force of fix {0} ({1}) depends {2}, and the surface is that of a fixed potential. "
            "Give it constants. To remove it: unfix {0}",
            fix->id, fix->style, dependence);
    }
  forces.fixes.energies = all;
  forces.release();
  if (!refusal.empty()) voice.fail(refusal);
}

} // namespace LAMMPS_NS::FESFM
