#include "fesfm_local_cv.h"

#include "compute_cv.h"
#include "fesfm_energy_cv.h"
#include "fix.h"
#include "modify.h"
#include "neighbor.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

bool is_first_to_push(const LAMMPS *lmp, const Fix *own) {
  const int stage = lmp->update->whichflag == 2 ? FixConst::MIN_PRE_REVERSE : FixConst::PRE_REVERSE;
  for (int k = 0; lmp->modify->get_fix_by_index(k) != own; k++)
    if (lmp->modify->fmask[k] & stage &&
        is_any(lmp->modify->get_fix_by_index(k)->style, {"^fesfm", "^restrain/cv"}))
      return false;
  return true;
}

} // namespace

LocalCV::LocalCV(LAMMPS *lmp, fesfm_part *part, const fesfm_cv *cv, const Roster &roster,
                 ComputeCV &source, const Fix *fix, const Voice &voice)
    : Pointers(lmp),
      part(part),
      roster(roster),
      source(source),
      voice(voice),
      ingredients(fesfm_cv_ingredients(cv)),
      has_forces(fix) {
  fesfm_given *given = nullptr;
  for (int k = 0; (given = fesfm_part_given(part, k)); k++)
    if (given->words) externals.push_back(std::make_unique<ExternalCV>(lmp, *given, voice));
  if (!fix) return;
  if (ingredients & FESFM_OF_ENERGY) require_energy_gradient(lmp, voice);
  for (const auto &external : externals) external->check();
  for (Compute *compute : modify->get_compute_list())
    if (auto *other = dynamic_cast<ComputeCV *>(compute);
        other && other->peflag && is_first_to_push(lmp, fix))
      keepers.push_back(other);
}

// Outside a run, and during its setup, a compute may meet stale ghosts.
double LocalCV::ghost_reach() const {
  const bool are_fresh =
      has_forces || (update->whichflag && update->ntimestep != update->firststep);
  if (!are_fresh || comm->mode != Comm::SINGLE || atom->firstgroupname || !source.comm_forward)
    return 0;
  return std::max(neighbor->cutneighmax, comm->cutghostuser) - neighbor->skin;
}

void LocalCV::locate() {
  const double reach = ghost_reach();
  const bool with_ghosts =
      ingredients & FESFM_OF_NEIGHBOURS ? comm->nprocs > 1 && reach > 0 : wants_ghosts;
  int owned = 0;
  located.clear();
  for (int i = 0; i < atom->nlocal + (with_ghosts ? atom->nghost : 0); i++) {
    const int k = roster.index_of(i);
    if (k < 0 || !fesfm_part_involves(part, k)) continue;
    const imageint image = i < atom->nlocal ? atom->image[i] : 0;
    located.push_back({i,
                       k,
                       {int(image & IMGMASK) - IMGMAX, int(image >> IMGBITS & IMGMASK) - IMGMAX,
                        int(image >> IMG2BITS) - IMGMAX}});
    owned += i < atom->nlocal;
  }
  const fesfm_locals locals{
      int(located.size()),
      owned,
      located.data(),
      reach,
      [](void *rows, int width) { return static_cast<GhostRows *>(rows)->blank_rows(width); },
      [](void *rows, int reverse) { static_cast<GhostRows *>(rows)->send_rows(reverse); },
      static_cast<GhostRows *>(&source)};
  fesfm_part_locate(part, &locals);
  is_located = true;
}

void LocalCV::supply_energy(fesfm_given &given) {
  given.value = style_energy(lmp, voice);
  if (!has_forces) return;
  given.gradient = source.energy_gradient.data();
  style_virial(lmp, given.virial);
  source.addstep(update->ntimestep + 1);
}

void LocalCV::prepare() {
  if (!is_located) locate();
  for (ComputeCV *keeper : keepers) style_gradient(lmp, *keeper, keeper->energy_gradient);
  fesfm_given *given = nullptr;
  for (int k = 0; (given = fesfm_part_given(part, k)); k++)
    if (!given->words) supply_energy(*given);
  if (externals.empty()) return;
  if (has_forces) modify->clearstep_compute();
  for (const auto &external : externals)
    if (has_forces) external->differentiate();
    else external->evaluate();
  if (has_forces) modify->addstep_compute(update->ntimestep + 1);
}

} // namespace LAMMPS_NS::FESFM
