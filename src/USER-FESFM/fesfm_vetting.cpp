#include "fesfm_vetting.h"

#include <cstring>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "fesfm_system.h"
#include "fesfm_threads.h"
#include "fix_restrain_cv.h"
#include "force.h"
#include "modify.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

constexpr const char *OTHER_WAY =
    ". Or leave out 'prior', and the fix acts inside your own dynamics, where this may stay";

void vet_styles(const LAMMPS *lmp, const Voice &voice) {
  const Atom *atom = lmp->atom;
  const auto refuse = [&](const std::string &cause) { voice.fail(cause + OTHER_WAY); };
  if (lmp->comm->nprocs > 1 && lmp->comm->style != Comm::BRICK)
    refuse("Comm style tiled is not supported. Use comm_style brick");
  voice.require_verlet(OTHER_WAY);
  if (atom->mu_flag || atom->ellipsoid_flag || atom->line_flag || atom->tri_flag ||
      atom->body_flag || atom->sp_flag || atom->electron_flag)
    refuse(
        fmt::format("Atom style {} is not supported: walkers have positions only. Use point atoms",
                    atom->atom_style));
  for (const char *style : {"^dpd", "^edpd", "^mdpd", "^tdpd", "^sdpd", "^gran", "^brownian",
                            "^lubricate", "^sph", "^dsmc"})
    if (lmp->force->pair_match(style, 0))
      refuse(
          fmt::format("Pair style {} is not supported: its forces depend on velocity or chance. "
                      "Use a conservative style",
                      style + 1));
  for (const char *style :
       {"^smtbq", "^amoeba", "^hippo", "^peri", "^srp", "^tracker", "^smd", "^rheo"})
    if (lmp->force->pair_match(style, 0))
      refuse(
          fmt::format("Pair style {} is not supported: it remembers earlier configurations, which "
                      "would be those of other walkers. Use a style without memory",
                      style + 1));
  if (has_threads(lmp->force->pair_match("^colloid", 0, 1)))
    refuse(
        "Pair style colloid/omp would end the process on a trial that overlaps. Put 'suffix off' "
        "before pair_style and 'suffix on' after it");
#ifndef LMP_KOKKOS
  if (lmp->kokkos && lmp->force->pair && lmp->force->pair->execution_space != Host)
    voice.fail(
        "A plugin cannot reach atoms on a GPU. Build FESFM into LAMMPS, or run without -k on");
#endif
  if (is_any(lmp->force->bond_style, {"^quartic", "^bpm"}))
    voice.fail(
        fmt::format("Bond style {} is not supported: a trial could break a bond for good. Use a "
                    "style without memory",
                    lmp->force->bond_style));
}

bool shares_atoms(const LAMMPS *lmp, int groupbit, int other) {
  double any = 0;
  for (int i = 0; i < lmp->atom->nlocal; i++)
    if ((lmp->atom->mask[i] & groupbit) && (lmp->atom->mask[i] & other)) any = 1;
  combine(lmp->world, FESFM_MAX, &any, 1);
  return any > 0;
}

// A style needs these, so removing them would only bring another error.
void vet_companion(const Fix *fix, const Voice &voice) {
  if (is_any(fix->style, {"^qeq/", "^acks2/", "^qtpie/", "^electrode/", "^polarize/"}))
    voice.fail(
        fmt::format("Fix {} ({}) equilibrates charges from a memory of earlier steps, which would "
                    "be those of other "
                    "walkers. Leave out 'prior' and add a thermostat, and the fix acts inside your "
                    "own dynamics, where this may stay. "
                    "Walkers take fixed charges; pair style reaxff then needs 'checkqeq no'",
                    fix->id, fix->style));
  if (is_any(fix->style, {"^GPU$", "^INTEL$"}))
    voice.fail(
        fmt::format("The {} package keeps its own copy of the atoms, which walkers cannot use. "
                    "Leave out 'prior' and add a "
                    "thermostat, and the fix acts inside your own dynamics. Or run without that "
                    "package and its suffix",
                    utils::lowercase(fix->style)));
}

// Why a fix cannot stay, and what to do besides removing it; or "".
std::string objection(const LAMMPS *lmp, const Fix *fix, int mask, int groupbit) {
  using namespace FixConst;
  if (is_any(fix->style, {"^setforce"}))
    return shares_atoms(lmp, groupbit, fix->groupbit)
               ? "overrides forces. To hold atoms still, leave them out of the group of fix fesfm"
               : "";
  if (is_any(fix->style, {"^rigid", "^poems"}))
    return "makes rigid bodies, which are not supported. Use fix shake, or give the bonds and "
           "angles force constants";
  if (const char *why = objection_to_any_sampling(fix)) return why;
  if (is_any(fix->style, {"^wall/reflect"}))
    return "reflects atoms without an energy. Use a wall with one, such as wall/harmonic";
  if (is_any(fix->style, {"^colvars", "^plumed"}))
    return "adds a bias with a history, which is not supported";
  if (fix->box_change) return "changes the box, and the surface is that of a fixed one";
  if (fix->time_integrate) return "is an integrator, and the walkers have their own";
  if (fix->ecouple_flag) return "is a thermostat, and the walkers have their own";
  const auto *restraint = dynamic_cast<const FixRestrainCV *>(fix);
  if (restraint && fesfm_cv_ingredients(restraint->definition()) & FESFM_OF_CALLER)
    return "acts on the energy or on an external CV, which walkers cannot use";
  if (!(mask & POST_FORCE) && !restraint)
    return mask & ~(POST_RUN | MIN_POST_FORCE)
               ? "changes the system or has a memory of it, which is not supported"
               : "";
  if (!fix->energy_global_flag || (mask & PRE_FORCE) ||
      ((mask & PRE_REVERSE) && !is_any(fix->style, {"^cmap", "^restrain/cv"})))
    return "adds a force without an energy, which is not supported";
  if (!fix->thermo_energy)
    return fmt::format(
        "adds a force whose energy is not counted. Count it with 'fix_modify {} energy yes'",
        fix->id);
  return "";
}

} // namespace

const char *objection_to_any_sampling(const Fix *fix) {
  if (is_any(fix->style,
             {"^deposit", "^evaporate", "^gcmc", "^pour", "^append/atoms", "^charge/regulation"}))
    return "changes the number of atoms, and the surface is that of a fixed number";
  if (is_any(fix->style, {"^deform", "sllod", "^msst", "^nphug", "/uef", "^qbmsst"}))
    return "changes the box or drives a flow, and a free energy is that of equilibrium";
  return nullptr;
}

ActiveFixes vet_input(LAMMPS *lmp, const Voice &voice, int groupbit) {
  using namespace FixConst;
  vet_styles(lmp, voice);
  for (const Fix *fix : lmp->modify->get_fix_list()) vet_companion(fix, voice);
  ActiveFixes active;
  for (int k = 0; k < lmp->modify->nfix; k++) {
    Fix *fix = lmp->modify->get_fix_by_index(k);
    const int mask = lmp->modify->fmask[k];
    std::string why;
    if (is_any(fix->style, {"^OMP$"})) active.threads.push_back(fix);
    else if (is_any(fix->style, {"^fesfm", "^enforce2d", "^ave/", "^print$", "^halt$", "^store/",
                                 "^STORE", "^vector$", "^property/atom", "^DUMMY$"}))
      continue;
    else if (fix == constraint_fix(lmp)) {
      if (!read_constraints(lmp, Roster(lmp, voice)).understood)
        why =
            "has constraints that cannot be told from other bonds that are turned off. Delete "
            "those with 'delete_bonds ... remove', or give the bonds and angles force constants";
    } else if ((why = objection(lmp, fix, mask, groupbit)).empty() && fix->thermo_energy) {
      active.energies.push_back(fix);
      if (mask & (PRE_NEIGHBOR | POST_NEIGHBOR)) active.lists.push_back(fix);
    }
    if (!why.empty())
      voice.fail(fmt::format("Fix {0} ({1}) {2}. To remove it: unfix {0}{3}", fix->id, fix->style,
                             why, objection_to_any_sampling(fix) ? "" : OTHER_WAY));
  }
  return active;
}

} // namespace LAMMPS_NS::FESFM
