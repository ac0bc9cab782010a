#include "fesfm_forces.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "angle.h"
#include "atom.h"
#include "bond.h"
#include "comm.h"
#include "dihedral.h"
#include "domain.h"
#include "error.h"
#include "fix.h"
#include "force.h"
#include "improper.h"
#include "kspace.h"
#include "neighbor.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

void TrialForces::start_from(const fesfm_system *system) {
  const double *whole = fesfm_system_coordinates(system);
  start.assign(whole, whole + 3 * atom->nlocal);
  last_complaint.clear();
  const bool periodic =
      domain->xperiodic || domain->yperiodic || (domain->zperiodic && domain->dimension == 3);
  bonds = periodic ? list_interactions(lmp, Topology::BONDS) : std::vector<Interaction>();
}

void TrialForces::serve(fesfm_job_options &options) {
  options.context = this;
  options.force = [](void *self, const double *x, double *f) {
    return static_cast<TrialForces *>(self)->evaluate(x, f);
  };
  options.log = [](void *self, const char *line) {
    report(static_cast<TrialForces *>(self)->lmp, line);
  };
}

// On one rank no atom needs to be exchanged or sorted, so the local order holds until release().
void TrialForces::borrow() {
  order = atoms_by_id(lmp);
  saved.x = gather(atom->x, order);
  saved.f = gather(atom->f, order);
  saved.image.assign(atom->image, atom->image + atom->nlocal);
  std::copy_n(domain->boxlo, 3, saved.low.begin());
  std::copy_n(domain->boxhi, 3, saved.high.begin());
  saved.ghost_cutoff = comm->cutghostuser;
  saved.builds = neighbor->ncalls;
  // A wild trial may make a style complain. It is rejected, and no concern of the user's.
  saved.warnings = error->get_numwarn();
  saved.most_warnings = error->get_maxwarn();
  saved.show_errors = error->set_show_error(0);
  error->set_maxwarn(-1);
  built.clear();
  offset.resize(start.size());

  // Lists of bonds alone name the nearest images, and hold until those change.
  const fesfm_box box = current_box(lmp);
  double reach = force->pair || neighbor->nlist > 0 ? neighbor->skin / 2 : HUGE_VAL;
  for (int a = 0; a < box.dimension; a++)
    if (box.periodic[a]) reach = std::min({reach, neighbor->skin / 2, box.length[a] / 16});
  reach2 = reach * reach;
  borrowed = true;
}

void TrialForces::release() {
  if (!borrowed) return;
  borrowed = false;
  const auto restore = [&] {
    for (size_t k = 0; k < order.size(); k++) {
      std::copy_n(&saved.x[3 * k], 3, atom->x[order[k]]);
      std::copy_n(&saved.f[3 * k], 3, atom->f[order[k]]);
    }
  };
  restore();
  std::copy(saved.image.begin(), saved.image.end(), atom->image);
  set_ghosts(saved.ghost_cutoff);
  set_box(saved.low.data(), saved.high.data());
  rebuild();
  restore(); // a tilted box rounds the coordinates in rebuild()
  compute(); // the styles' own energies, for thermo output
  restore();
  neighbor->ncalls = saved.builds;
  error->set_numwarn(saved.warnings);
  error->set_maxwarn(saved.most_warnings);
  error->set_show_error(saved.show_errors);
}

void TrialForces::set_box(const double *low, const double *high) {
  if (std::equal(low, low + 3, domain->boxlo) && std::equal(high, high + 3, domain->boxhi)) return;
  std::copy_n(low, 3, domain->boxlo);
  std::copy_n(high, 3, domain->boxhi);
  domain->set_global_box();
  domain->set_local_box();
  comm->setup();
  if (neighbor->style) neighbor->setup_bins();
}

void TrialForces::set_ghosts(double cutoff) {
  if (cutoff == comm->cutghostuser) return;
  comm->cutghostuser = cutoff;
  comm->setup();
  if (neighbor->style) neighbor->setup_bins();
}

// A bonded partner across a periodic face must be among the ghosts, or LAMMPS silently takes the
// wrong image. Walkers stretch bonds further than the user's own cutoff may allow for.
bool TrialForces::fit_ghosts(const double *x) {
  double longest = 0;
  for (const Interaction &bond : bonds) {
    double d[3];
    for (int a = 0; a < 3; a++) d[a] = x[3 * bond.atoms[0] + a] - x[3 * bond.atoms[1] + a];
    domain->minimum_image_big(FLERR, d);
    longest = std::max(longest, std::hypot(d[0], d[1], d[2]));
  }
  const double needed = longest * (atom->ndihedrals || atom->nimpropers ? 2 : 1);
  if (needed > 2 * std::max({domain->xprd, domain->yprd, domain->zprd})) return false;
  // It shrinks again, since every neighbor list clears bins for all the ghosts' room.
  const double ample = std::max(saved.ghost_cutoff, 1.25 * needed + neighbor->skin);
  if (needed > std::max(comm->cutghostuser, neighbor->cutneighmax) ||
      comm->cutghostuser > 2 * ample)
    set_ghosts(ample);
  return true;
}

// Neighbor bins end at the box, so its open sides follow the atoms out of it, and back. Returns
// false if these have flown so far apart that the bins would fill the memory.
bool TrialForces::fit_box() {
  if (neighbor->nlist == 0 || neighbor->style == Neighbor::NSQ) return true;
  std::array<double, 3> low = saved.low, high = saved.high;
  double growth = 1;
  for (int a = 0; a < domain->dimension; a++) {
    if (domain->periodicity[a]) continue;
    double least = HUGE_VAL, most = -HUGE_VAL;
    for (int i = 0; i < atom->nlocal; i++) {
      least = std::min(least, atom->x[i][a]);
      most = std::max(most, atom->x[i][a]);
    }
    if (least >= low[a] && most < high[a]) continue;
    if (force->kspace) return false; // its sum would change with the box
    growth *= std::max(1.0, (most - least) / std::max(high[a] - low[a], 8 * neighbor->cutneighmax));
    const double margin = (most - least) / 4 + neighbor->cutneighmax;
    const bool fits = least >= domain->boxlo[a] && most < domain->boxhi[a] &&
                      domain->prd[a] < most - least + 4 * margin;
    low[a] = fits ? domain->boxlo[a] : least - margin;
    high[a] = fits ? domain->boxhi[a] : most + margin;
  }
  if (growth > 1e3) return false;
  set_box(low.data(), high.data());
  return true;
}

void TrialForces::rebuild() {
  if (domain->triclinic) domain->x2lamda(atom->nlocal);
  if (atom->map_style != Atom::MAP_NONE) atom->map_clear();
  atom->nghost = 0;
  comm->borders();
  if (domain->triclinic) domain->lamda2x(atom->nlocal + atom->nghost);
  neighbor->build(1);
}

// Returns false for a trial that LAMMPS could not handle.
bool TrialForces::place(const double *x) {
  bool stale = built.empty();
  for (size_t k = 0; k < start.size() && !stale; k += 3) {
    const double dx = x[k] - built[k], dy = x[k + 1] - built[k + 1], dz = x[k + 2] - built[k + 2];
    stale = dx * dx + dy * dy + dz * dz > reach2;
  }
  if (!stale) {
    for (size_t k = 0; k < order.size(); k++)
      for (size_t a = 0; a < 3; a++) atom->x[order[k]][a] = x[3 * k + a] + offset[3 * k + a];
    if (atom->nghost) comm->forward_comm();
    return true;
  }

  // Each atom is displaced from its own place and image, as fixes that unwrap it expect.
  built.clear();
  for (size_t k = 0; k < order.size(); k++) {
    double *r = atom->x[order[k]];
    for (size_t a = 0; a < 3; a++) {
      const double moved = x[3 * k + a] - start[3 * k + a];
      if (domain->periodicity[a] && std::abs(moved) > 1e5 * domain->prd[a]) return false;
      r[a] = saved.x[3 * k + a] + moved;
    }
    atom->image[order[k]] = saved.image[order[k]];
    domain->remap(r, atom->image[order[k]]);
    for (size_t a = 0; a < 3; a++) offset[3 * k + a] = r[a] - x[3 * k + a];
  }
  if (!fit_ghosts(x) || !fit_box()) return false;
  rebuild();
  built.assign(x, x + start.size());
  return true;
}

// The sequence of Verlet::run, with only those fixes that are part of the potential.
double TrialForces::compute() {
  const int count = atom->nlocal + (force->newton ? atom->nghost : 0);
  memset(atom->f[0], 0, sizeof(double) * 3 * count);
  for (Fix *fix : fixes.threads) fix->pre_force(0);
  Pair *pair = force->pair && force->pair->compute_flag ? force->pair : nullptr;
  KSpace *kspace = force->kspace && force->kspace->compute_flag ? force->kspace : nullptr;
  const auto each_bonded = [&](auto action) {
    if (atom->molecular == Atom::ATOMIC) return;
    if (force->bond) action(force->bond);
    if (force->angle) action(force->angle);
    if (force->dihedral) action(force->dihedral);
    if (force->improper) action(force->improper);
  };
  if (pair) pair->compute(ENERGY_GLOBAL, 0);
  each_bonded([](auto *style) { style->compute(ENERGY_GLOBAL, 0); });
  if (kspace) kspace->compute(ENERGY_GLOBAL, 0);
  if (force->newton && atom->nghost) comm->reverse_comm();

  // Summed only now: one style may add to another's energy, and threads are summed by the last.
  double energy = (pair ? pair->eng_vdwl + pair->eng_coul : 0) + (kspace ? kspace->energy : 0);
  each_bonded([&](auto *style) { energy += style->energy; });
  for (Fix *fix : fixes.energies) {
    fix->post_force(0);
    energy += fix->compute_scalar();
  }
  return energy;
}

double TrialForces::evaluate(const double *x, double *forces) {
  try {
    if (!borrowed) borrow();
    if (!place(x)) return HUGE_VAL;
    const double energy = compute();
    for (size_t k = 0; k < order.size(); k++) std::copy_n(atom->f[order[k]], 3, forces + 3 * k);
    return energy;
  } catch (const std::exception &problem) {
    last_complaint = utils::trim(problem.what());
    built.clear();
    return HUGE_VAL;
  }
}

} // namespace LAMMPS_NS::FESFM
