// What is refused, and what is warned of, inside the user's dynamics.
#include <cmath>

#include "comm.h"
#include "domain.h"
#include "fesfm_dynamics_input.h"
#include "fesfm_vetting.h"
#include "force.h"
#include "modify.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

std::string name_of(const Fix *fix) { return fmt::format("Fix {} ({})", fix->id, fix->style); }

bool is_thermostat(const Fix *fix, int mask) {
  return is_any(fix->style,
                {"nvt", "npt", "langevin", "^temp/", "^brownian", "^gle", "^gld", "^gjf", "^ffl",
                 "^nvk", "^qtb", "^pimd", "^ttm", "^srd", "^tfmc", "^hmc"}) ||
         (is_any(fix->style, {"^rigid"}) && (mask & FixConst::POST_FORCE));
}

// The sum of the sizes of a fix's forces along the periodic axes.
double periodic_push(LAMMPS *lmp, Fix *fix) {
  const Atom *atom = lmp->atom;
  const size_t count = 3 * size_t(atom->nlocal);
  double *force = count ? *atom->f : nullptr,
         *torque = count && atom->torque_flag ? *atom->torque : nullptr;
  const std::vector<double> forces(force, force + count),
      torques(torque, torque + (torque ? count : 0));
  std::fill_n(force, count, 0);
  fix->post_force(0);
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    if (int(k % 3) < lmp->domain->dimension && lmp->domain->periodicity[k % 3])
      sum += std::fabs(force[k]);
  std::copy(forces.begin(), forces.end(), force);
  std::copy(torques.begin(), torques.end(), torque);
  combine(lmp->world, FESFM_SUM, &sum, 1);
  return sum;
}

} // namespace

void require_dynamics(const LAMMPS *lmp, const Fix &own, const Voice &voice) {
  for (const Fix *fix : lmp->modify->get_fix_list()) {
    const char *why =
        fix != &own && is_any(fix->style, {"^fesfm"})
            ? "is a second one, and the two would disturb each other. Give all CVs to one compute"
            : objection_to_any_sampling(fix);
    if (why) voice.fail(fmt::format("{} {}. To remove it: unfix {}", name_of(fix), why, fix->id));
  }
  if (!integrated_groups(lmp))
    voice.fail(
        "The prior is missing, and so is an integrator. To work inside your own dynamics, add an "
        "integrator and a thermostat, such as fix nvt. For walkers, add 'prior temper Thigh', "
        "'prior "
        "hessian' or 'prior gaussian sigma'");
  if (!is_any(lmp->update->integrate_style, {"^respa"})) voice.require_verlet(" or respa");
}

std::string driving_forces(LAMMPS *lmp, std::initializer_list<const char *> styles) {
  std::string lines;
  for (Fix *fix : lmp->modify->get_fix_list())
    if (is_any(fix->style, styles) && (fix->execution_space != Host || periodic_push(lmp, fix) > 0))
      lines +=
          name_of(fix) +
          " may push along a periodic axis. Unless its force has a periodic energy, the system "
          "is driven, and F means nothing. Remove it, or make that axis non-periodic.\n";
  return lines;
}

std::string doubts_about_dynamics(const LAMMPS *lmp, double temperature) {
  constexpr double ROUNDING = 0.005; // as of 300 for 298.5
  std::string lines;
  bool has_thermostat = has_dissipative_pairs(lmp->force);
  for (int k = 0, rank = 0; k < lmp->modify->nfix; k++) {
    Fix *fix = lmp->modify->get_fix_by_index(k);
    const bool heats = is_thermostat(fix, lmp->modify->fmask[k]);
    const bool tells = heats && is_any(fix->style, {"nvt", "npt", "^langevin", "^temp/"});
    const auto *target =
        static_cast<const double *>(tells ? fix->extract("t_target", rank) : nullptr);
    has_thermostat |= heats;
    if (target && *target > 0 && std::fabs(*target / temperature - 1) > ROUNDING)
      lines += fmt::format(
          "{} holds the temperature at {:g}, not {:g}, so F is wrong. Give both the same.\n",
          name_of(fix), *target, temperature);
    if (is_any(fix->style, {"^restrain$"}) && lmp->comm->nprocs > 1 && lmp->force->newton_bond)
      lines += name_of(fix) +
               " loses its force on atoms of other ranks, so F may be wrong. Use 'newton on off', "
               "or one rank.\n";
    if (is_any(fix->style, {"^temp/berendsen", "^temp/rescale"}))
      lines += name_of(fix) +
               " does not sample the canonical ensemble, so F may be wrong. Use temp/csvr, "
               "langevin or nvt.\n";
    if (is_any(fix->style, {"^heat", "^ehex", "^thermal/conductivity", "^viscosity", "^flow/gauss",
                            "^accelerate/cos", "^propel/self", "^addtorque", "^smd$", "^move",
                            "^adapt", "^ti/spring", "^bond/", "^colvars", "^plumed"}))
      lines += name_of(fix) +
               " may change or drive the system as it runs, and then F means nothing. Remove it, "
               "unless it stays constant.\n";
  }
  if (!has_thermostat)
    lines +=
        "There is no thermostat, so F is that of this run's energy, which the bias changes. Add "
        "one, such as fix langevin or temp/csvr.\n";
  return lines;
}

} // namespace LAMMPS_NS::FESFM
