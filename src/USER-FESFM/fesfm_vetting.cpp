/* Which inputs describe one fixed potential of the atoms' positions. */
#include <cstring>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "fesfm_forces.h"
#include "fix.h"
#include "force.h"
#include "modify.h"

namespace LAMMPS_NS::FESFM {

namespace {

bool is_any(const char *style, std::initializer_list<const char *> patterns) {
  for (const char *pattern : patterns)
    if (style && utils::strmatch(style, pattern)) return true;
  return false;
}

void vet_styles(const LAMMPS *lmp, const Voice &voice) {
  const Atom *atom = lmp->atom;
  if (lmp->comm->nprocs > 1 && lmp->comm->style != Comm::BRICK)
    voice.fail("Comm style tiled is not supported. Use comm_style brick");
  voice.require_verlet();
  if (atom->mu_flag || atom->ellipsoid_flag || atom->line_flag || atom->tri_flag ||
      atom->body_flag || atom->sp_flag || atom->electron_flag)
    voice.fail(
        fmt::format("Atom style {} is not supported: walkers have positions only. Use point atoms",
                    atom->atom_style));
  for (const char *style : {"^dpd", "^edpd", "^mdpd", "^tdpd", "^sdpd", "^gran", "^brownian",
                            "^lubricate", "^sph", "^dsmc"})
    if (lmp->force->pair_match(style, 0))
      voice.fail(
          fmt::format("Pair style {} is not supported: its forces depend on velocity or chance. "
                      "Use a conservative style",
                      style + 1));
  if (is_any(lmp->force->bond_style, {"^quartic", "^bpm"}))
    voice.fail(
        fmt::format("Bond style {} is not supported: a trial could break a bond for good. Use a "
                    "style without memory",
                    lmp->force->bond_style));
}

} // namespace

ActiveFixes vet_input(LAMMPS *lmp, const Voice &voice) {
  using namespace FixConst;
  vet_styles(lmp, voice);
  ActiveFixes active;
  for (Fix *fix : lmp->modify->get_fix_list()) {
    const int mask = lmp->modify->get_fix_mask(fix);
    const auto refuse = [&](const std::string &why, const std::string &instead = "") {
      voice.fail(fmt::format("Fix {} ({}) {}. {}Remove it with 'unfix {}'", fix->id, fix->style,
                             why, instead, fix->id));
    };
    if (is_any(fix->style, {"^OMP$"})) active.threads.push_back(fix);
    else if (is_any(fix->style, {"^fesfm$", "^enforce2d", "^ave/", "^print$", "^halt$", "^store/",
                                 "^STORE", "^vector$", "^property/atom", "^DUMMY$"}))
      continue;
    else if (is_any(fix->style, {"^shake", "^rattle", "^rigid"}))
      refuse("holds constraints, which are not supported yet",
             "Give the bonds and angles force constants. ");
    else if (fix->box_change) refuse("changes the box, and the surface is that of a fixed one");
    else if (fix->time_integrate) refuse("is an integrator, and the walkers have their own");
    else if (fix->ecouple_flag) refuse("is a thermostat, and the walkers have their own");
    else if (is_any(fix->style, {"^setforce"}))
      refuse("overrides forces", "To hold atoms still, leave them out of the group of fix fesfm. ");
    else if (is_any(fix->style, {"^colvars", "^plumed"}))
      refuse("adds a bias with a history, which is not supported");
    else if (fix->energy_global_flag && (mask & POST_FORCE) &&
             !(mask & (PRE_FORCE | PRE_REVERSE))) {
      if (!fix->thermo_energy)
        refuse("adds a force whose energy is not counted",
               fmt::format("Count it with 'fix_modify {} energy yes'. Or: ", fix->id));
      active.energies.push_back(fix);
    } else if (mask & POST_FORCE) refuse("adds a force without an energy, which is not supported");
    else if (mask & ~(POST_RUN | MIN_POST_FORCE))
      refuse("changes the system or has a memory of it, which is not supported");
  }
  return active;
}

} // namespace LAMMPS_NS::FESFM
