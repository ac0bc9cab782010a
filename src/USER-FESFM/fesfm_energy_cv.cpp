#include "fesfm_energy_cv.h"

#include "angle.h"
#include "bond.h"
#include "dihedral.h"
#include "domain.h"
#include "fesfm_dynamics_input.h"
#include "force.h"
#include "improper.h"
#include "kspace.h"
#include "modify.h"
#include "pair.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

template <typename Action>
void each_bonded_style(const LAMMPS *lmp, Action action) {
  const Force *force = lmp->force;
  if (lmp->atom->molecular == Atom::ATOMIC) return;
  if (force->bond) action(*force->bond);
  if (force->angle) action(*force->angle);
  if (force->dihedral) action(*force->dihedral);
  if (force->improper) action(*force->improper);
}

double box_volume(const Domain *domain) { return domain->xprd * domain->yprd * domain->zprd; }

} // namespace

void require_energy_gradient(LAMMPS *lmp, const Voice &voice) {
  const Atom *atom = lmp->atom;
  const char *why = nullptr;
  if (is_any(lmp->update->integrate_style, {"^respa"})) why = "Use run_style verlet";
  if (has_dissipative_pairs(lmp->force) || lmp->force->pair_match("^gran", 0, 1) ||
      lmp->force->pair_match("^lubricate", 0, 1))
    why = "Use a conservative pair style";
  if (atom->mu_flag || atom->ellipsoid_flag || atom->line_flag || atom->tri_flag ||
      atom->body_flag || atom->sp_flag || atom->electron_flag)
    why = "Use point atoms, which feel no torque";
  for (const Fix *fix : lmp->modify->get_fix_list())
    if (is_any(fix->style, {"^GPU$", "^INTEL$"}))
      why = "Run without the GPU and INTEL packages, which add their forces late";
  if (why)
    voice.fail(fmt::format(
        "CV 'energy' takes the forces as its gradient, which they are not in this input. {}", why));
}

double style_energy(const LAMMPS *lmp, const Voice &voice) {
  const Force *force = lmp->force;
  if (lmp->update->eflag_global != lmp->update->ntimestep)
    voice.fail(
        "LAMMPS has not tallied the energy on this step, so CV 'energy' has no value. Use it "
        "during a run, or after 'run 0'");
  double energy = force->pair ? force->pair->eng_vdwl + force->pair->eng_coul : 0;
  each_bonded_style(lmp, [&](const auto &style) { energy += style.energy; });
  combine(lmp->world, FESFM_SUM, &energy, 1);
  if (force->pair && force->pair->tail_flag) energy += force->pair->etail / box_volume(lmp->domain);
  return energy + (force->kspace ? force->kspace->energy : 0);
}

// As in compute pressure. So a bias on the energy scales the virial, as it scales the forces.
void style_virial(const LAMMPS *lmp, double *virial) {
  const Force *force = lmp->force;
  const auto take = [&](const auto &style) {
    for (int k = 0; k < FESFM_STRAINS; k++) virial[k] -= style.virial[k];
  };
  std::fill_n(virial, FESFM_STRAINS, 0);
  if (force->pair) take(*force->pair);
  each_bonded_style(lmp, take);
  if (lmp->comm->me != 0) return;
  if (force->kspace) take(*force->kspace);
  for (int a = 0; a < 3 && force->pair && force->pair->tail_flag; a++)
    virial[a] -= force->pair->ptail / box_volume(lmp->domain);
}

void style_gradient(const LAMMPS *lmp, GhostRows &messenger, std::vector<double> &gradient) {
  const Atom *atom = lmp->atom;
  double *forces = numbers_of(atom->f);
  if (lmp->force->newton) {
    double *rows = messenger.blank_rows(3);
    std::copy_n(forces, 3 * (atom->nlocal + atom->nghost), rows);
    forces = rows;
    messenger.send_rows(true);
  }
  gradient.resize(3 * size_t(atom->nlocal));
  std::transform(forces, forces + gradient.size(), gradient.begin(), std::negate<>());
}

} // namespace LAMMPS_NS::FESFM
