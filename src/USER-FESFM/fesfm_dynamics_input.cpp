#include "fesfm_dynamics_input.h"

#include <cstdio>
#include <cstdlib>

#include "angle.h"
#include "bond.h"
#include "comm.h"
#include "dihedral.h"
#include "fesfm_system.h"
#include "force.h"
#include "improper.h"
#include "modify.h"
#include "pair.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

template <typename Test>
int groups_of_fixes(const LAMMPS *lmp, Test test) {
  int bits = 0;
  for (int k = 0; k < lmp->modify->nfix; k++)
    if (const Fix *fix = lmp->modify->get_fix_by_index(k); test(fix, lmp->modify->fmask[k]))
      bits |= fix->groupbit;
  return bits;
}

bool is_respa(const LAMMPS *lmp) { return is_any(lmp->update->integrate_style, {"^respa"}); }

// The bytes that the styles would write to a restart file.
std::string coefficients_of(Force *force) {
  char *bytes = nullptr;
  size_t size = 0;
  FILE *file = open_memstream(&bytes, &size);
  if (!file) return "";
  // A dissipative style writes its seed too, which may well differ.
  if (force->pair && force->pair->restartinfo && !has_dissipative_pairs(force))
    force->pair->write_restart(file);
  if (force->bond) force->bond->write_restart(file);
  if (force->angle) force->angle->write_restart(file);
  if (force->dihedral) force->dihedral->write_restart(file);
  if (force->improper) force->improper->write_restart(file);
  fclose(file);
  const std::unique_ptr<char, void (*)(void *)> owner(bytes, std::free);
  return {bytes, size};
}

} // namespace

int integrated_groups(const LAMMPS *lmp) {
  return groups_of_fixes(lmp, [](const Fix *fix, int) { return fix->time_integrate; });
}

bool has_barostat(const LAMMPS *lmp) {
  return groups_of_fixes(lmp, [](const Fix *fix, int) {
    return (fix->box_change & (Fix::BOX_CHANGE_SIZE | Fix::BOX_CHANGE_SHAPE)) != 0;
  });
}

bool has_dissipative_pairs(Force *force) {
  return force->pair_match("dpd", 0, 1) || force->pair_match("^brownian", 0, 1);
}

bool has_inertia(const LAMMPS *lmp) {
  return !groups_of_fixes(lmp, [](const Fix *fix, int) {
    return is_any(fix->style, {"^brownian", "^tfmc"});
  });
}

bool has_early_forces(const LAMMPS *lmp, const Fix &own) {
  bool is_after = false;
  return !is_respa(lmp) && !lmp->kokkos && !groups_of_fixes(lmp, [&](const Fix *fix, int mask) {
    is_after |= fix == &own;
    return fix != &own && (mask & (FixConst::POST_FORCE | FixConst::PRE_REVERSE)) &&
           !is_any(fix->style,
                   {"^langevin", "^shake", "^rattle", "^rigid", "^setforce", "^enforce2d"}) &&
           (is_after || !is_any(fix->style, {"^restrain/cv"}));
  });
}

std::vector<unsigned char> traits_of_atoms(const LAMMPS *lmp, const Roster &roster, const Fix &own,
                                           bool knows_constraints) {
  const int held = groups_of_fixes(lmp, [](const Fix *fix, int) {
    return is_any(fix->style, {"^rigid", "^poems", "^setforce", "^aveforce", "^lineforce",
                               "^planeforce", "^freeze", "^move", "manifold", "^drude"});
  });
  const int bounced = groups_of_fixes(lmp, [](const Fix *fix, int) {
    return is_any(fix->style, {"^wall/reflect", "^wall/piston", "^oneway", "^srd"});
  });
  const int otherwise_moved = groups_of_fixes(lmp, [](const Fix *fix, int) {
    return fix->time_integrate && !is_any(fix->style, {"^nve", "^nvt", "^npt", "^nph"});
  });
  const int unknown = knows_constraints ? 0 : constraint_fix(lmp)->groupbit;
  return roster.collect<unsigned char>(1, [&](int i, unsigned char *traits) {
    const int mask = lmp->atom->mask[i];
    *traits =
        (mask & (held | unknown | bounced) ? FESFM_HIDDEN_FORCE : 0) |
        ((mask & (held | unknown | otherwise_moved)) || is_respa(lmp) ? FESFM_NOT_NEWTONIAN : 0) |
        (mask & own.groupbit ? 0 : FESFM_UNBIASED);
  });
}

uint64_t force_field_hash(LAMMPS *lmp, const Roster &roster) {
  Force *force = lmp->force;
  std::string text = lmp->comm->me == 0 ? coefficients_of(force) : "";
  for (const char *style : {force->pair_style, force->bond_style, force->angle_style,
                            force->dihedral_style, force->improper_style, force->kspace_style})
    text += utils::strip_style_suffix(style ? style : "none", lmp) + " ";
  text += fmt::format("{:.9g} {:.9g} ", force->pair ? force->pair->cutforce : 0, force->dielectric);
  for (int k = 1; k < 4; k++)
    text += fmt::format("{:.9g} {:.9g} ", force->special_lj[k], force->special_coul[k]);
  for (const Fix *fix : lmp->modify->get_fix_list())
    if (fix->energy_global_flag) text += utils::strip_style_suffix(fix->style, lmp) + " ";
  const bool charges_vary =
      groups_of_fixes(lmp,
                      [](const Fix *fix, int) {
                        return is_any(fix->style, {"^qeq", "^acks2", "^qtpie", "^electrode",
                                                   "^polarize", "^atom/swap"});
                      }) ||
      is_any(force->pair_style, {"^smtbq"});
  if (lmp->atom->q_flag && !charges_vary)
    for (const double charge : roster.values(lmp->atom->q))
      if (lmp->comm->me == 0) text += fmt::format("{:.6g} ", charge);
  uint64_t hash = lmp->comm->me == 0 ? fesfm_hash(text.data(), int64_t(text.size())) : 0;
  combine(lmp->world, FESFM_OR, &hash, sizeof hash);
  return hash;
}

} // namespace LAMMPS_NS::FESFM
