#include "fesfm_forces.h"

#include <cmath>
#include <cstring>
#include <tuple>

#include "angle.h"
#include "bond.h"
#include "comm.h"
#include "dihedral.h"
#include "error.h"
#include "exceptions.h"
#include "fesfm_system.h"
#include "fesfm_threads.h"
#include "fesfm_versions.h"
#include "fix.h"
#include "force.h"
#include "improper.h"
#include "kspace.h"
#include "neighbor.h"
#include "pair.h"
#include "update.h"

#ifdef LMP_KOKKOS
#include "atom_kokkos.h"
#include "atom_masks.h"
#endif

namespace LAMMPS_NS::FESFM {

namespace {

// What an error within a style leaves changed: a hybrid style swaps lists and factors around its
// parts. Placing the atoms makes new lists, so an error there must not put the old ones back.
class Interrupted {
 public:
  explicit Interrupted(LAMMPS *lmp) : lmp(lmp), saved(fields()) {
    std::copy_n(lmp->force->special_lj, 4, lj);
    std::copy_n(lmp->force->special_coul, 4, coulomb);
  }
  void restore() {
    fields() = saved;
    std::copy_n(lj, 4, lmp->force->special_lj);
    std::copy_n(coulomb, 4, lmp->force->special_coul);
  }

 private:
  std::tuple<int &, int &, int &, int &, int **&, int **&, int **&, int **&> fields() {
    Neighbor *n = lmp->neighbor;
    return std::tie(n->nbondlist, n->nanglelist, n->ndihedrallist, n->nimproperlist, n->bondlist,
                    n->anglelist, n->dihedrallist, n->improperlist);
  }

  LAMMPS *lmp;
  std::tuple<int, int, int, int, int **, int **, int **, int **> saved;
  double lj[4], coulomb[4];
};

} // namespace

Handle<fesfm_system> TrialForces::start_here(int groupbit, const Voice &voice) {
  roster.emplace(lmp, voice);
  Handle<fesfm_system> system = current_system(lmp, *roster, groupbit, voice);
  const double *whole = fesfm_system_coordinates(system.get());
  start.assign(whole, whole + 3 * roster->size());
  last_complaint.clear();
  mesh = {};
  const bool is_smooth =
      std::all_of(fixes.energies.begin(), fixes.energies.end(), [](const Fix *fix) {
        return is_any(fix->style,
                      {"^gbsa", "^landscape", "^cmap", "^restrain$", "^spring", "^gravity"});
      });
  fesfm_system_expect(system.get(), fixes.energies.empty() ? FESFM_NO_FIELD
                                    : is_smooth            ? FESFM_SMOOTH_FIELD
                                                           : FESFM_LOCAL_FIELD);
  return system;
}

void TrialForces::serve(fesfm_job_options &options) {
  options.context = static_cast<Reporter *>(this);
  options.force = [](void *self, const double *x, double *f) { return of(self).evaluate(x, f); };
  options.force_only = [](void *self, const double *x, double *f) {
    return of(self).evaluate(x, f, false);
  };
  options.log = write;
}

// A wild trial may make a style complain. It is rejected, and no concern of the user's.
void TrialForces::borrow() {
  warnings = error->get_numwarn();
  most_warnings = error->get_maxwarn();
  shown_errors = show_errors(error, 0);
  error->set_maxwarn(-1);
  placement.emplace(lmp, *roster, start, fixes.lists, mesh);
}

void TrialForces::release() {
  if (!placement) return;
  placement->restore();
  compute(ENERGY_GLOBAL); // the styles' own energies, for thermo output
  placement->restore_forces();
  // Its atoms may have new indices.
  if (Fix *constraints = constraint_fix(lmp)) constraints->pre_neighbor();
  placement.reset();
  error->set_numwarn(warnings);
  error->set_maxwarn(most_warnings);
  show_errors(error, shown_errors);
}

// An error that one rank raises can be passed over only if the action sends no messages.
template <typename Action>
void TrialForces::attempt(bool is_local, const Action &action) {
  const int kind_of_run = update->whichflag; // LAMMPS takes any error to end it
  try {
    action();
  } catch (const std::exception &problem) {
    update->whichflag = kind_of_run;
    failed = true;
    last_complaint = utils::trim(problem.what());
    if (!is_local && comm->nprocs > 1 && dynamic_cast<const LAMMPSAbortException *>(&problem))
      abort_all(lmp, "On a trial configuration of FESFM, LAMMPS said: " + last_complaint +
                         ". Lower Thigh, or give each partition one rank");
  }
}

template <typename Style>
void TrialForces::compute_style(Style *style, bool is_local, int eflag) {
#ifdef LMP_KOKKOS
  if (lmp->kokkos) {
    atomKK->modified(Host, X_MASK | F_MASK);
    atomKK->sync(style->execution_space, style->datamask_read);
  }
#endif
  Interrupted before(lmp);
  attempt(is_local, [=] { style->compute(eflag, 0); });
  if (failed) before.restore();
#ifdef LMP_KOKKOS
  if (lmp->kokkos) {
    atomKK->modified(style->execution_space, F_MASK);
    atomKK->sync(Host, F_MASK);
  }
#endif
}

// The sequence of Verlet::run, with only those fixes that are part of the potential. Returns this
// rank's part of the energy.
double TrialForces::compute(int eflag) {
  const int count = atom->nlocal + (force->newton ? atom->nghost : 0);
  if (count > 0) memset(atom->f[0], 0, sizeof(double) * 3 * count);
  for (Fix *fix : fixes.threads) fix->pre_force(0);
  const bool nonbonded = styles & NONBONDED;
  Pair *pair = nonbonded && force->pair && force->pair->compute_flag ? force->pair : nullptr;
  KSpace *kspace =
      nonbonded && force->kspace && force->kspace->compute_flag ? force->kspace : nullptr;
  const auto each_bonded = [&](auto action) {
    if (atom->molecular == Atom::ATOMIC) return;
    if (force->bond && styles & BONDS) action(force->bond);
    if (force->angle && styles & ANGLES) action(force->angle);
    if (force->dihedral && nonbonded) action(force->dihedral);
    if (force->improper && styles & IMPROPERS) action(force->improper);
  };
  // A bonded style may add to the energy of the pair style, also while that is left out.
  Pair *books = nonbonded ? pair : force->pair;
  if (books && !pair) books->eng_vdwl = books->eng_coul = 0;
  if (pair) compute_style(pair, !pair->comm_forward && !pair->comm_reverse, eflag);
  // A bonded style that warns has left the range of its formula, as FENE does before it fails.
  const int warned = error->get_numwarn();
  each_bonded([&](auto *style) { compute_style(style, true, eflag); });
  failed |= error->get_numwarn() != warned;
  if (kspace) compute_style(kspace, false, eflag);

  // Summed only now: one style may add to another's energy, and threads are summed by the last.
  double own = books ? books->eng_vdwl + books->eng_coul : 0, shared = kspace ? kspace->energy : 0;
  each_bonded([&](auto *style) { own += style->energy; });
  for (Fix *fix : fixes.energies) {
    attempt(true, [=] {
      fix->pre_reverse(eflag,
                       0); // fix restrain/cv acts; fix cmap learns whether the energy is wanted
      fix->post_force(0);
    });
    if (eflag) shared += fix->compute_scalar();
  }
  // After the fixes, since fix restrain leaves forces on ghosts.
  if (force->newton && (atom->nghost || comm->nprocs > 1)) comm->reverse_comm();
  return eflag ? own + (comm->me == 0 ? shared : 0) : 0;
}

bool TrialForces::threads_can_take_it() {
  attempt(true, [this] { try_without_threads(lmp); });
  double fails = failed;
  combine(world, FESFM_MAX, &fails, 1);
  return fails == 0;
}

double TrialForces::evaluate(const double *x, double *forces, bool with_energy) {
  on_evaluation();
  if (!placement) borrow();
  const size_t n = start.size();
  const bool shared = comm->nprocs > 1;
  if (shared) { // a rank that rounded otherwise might rebuild alone
    trial.assign(x, x + n);
    MPI_Bcast(trial.data(), int(n), MPI_DOUBLE, 0, world);
  }
  bool placed = failed = false;
  attempt(false, [&] { placed = placement->place(shared ? trial.data() : x); });
  if (!placed || (!fixes.threads.empty() && !threads_can_take_it())) return HUGE_VAL;
  const double energy = compute(with_energy ? ENERGY_GLOBAL : 0);

  if (shared) trial.assign(n + 1, 0);
  double *rows = shared ? trial.data() : forces;
  const std::vector<int> &indices = placement->indices();
  for (size_t i = 0; i < indices.size(); i++) std::copy_n(atom->f[i], 3, rows + 3 * indices[i]);
  if (!shared) return failed ? HUGE_VAL : energy;
  trial[n] = failed ? HUGE_VAL : energy;
  combine(world, FESFM_SUM, trial.data(), int64_t(n + 1));
  std::copy_n(trial.begin(), n, forces);
  return trial[n];
}

} // namespace LAMMPS_NS::FESFM
