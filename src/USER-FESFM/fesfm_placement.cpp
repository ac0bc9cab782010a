#include "fesfm_placement.h"

#include <cmath>

#include "../core/tuning/parameters.h"
#include "comm.h"
#include "compute.h"
#include "domain.h"
#include "force.h"
#include "kspace.h"
#include "modify.h"
#include "neighbor.h"
#include "update.h"

namespace LAMMPS_NS::FESFM {

namespace {

// With newton on, an interaction is computed by one of its atoms; else by each.
std::vector<std::array<int, 2>> list_partners(const Roster &roster, bool newton) {
  std::vector<std::array<int, 2>> partners;
  for (const Topology kind :
       {Topology::BONDS, Topology::ANGLES, Topology::DIHEDRALS, Topology::IMPROPERS}) {
    const int size = kind == Topology::BONDS ? 2 : kind == Topology::ANGLES ? 3 : 4;
    for (const Interaction &term : roster.interactions(kind))
      for (int i = 0; i < size; i++)
        for (int j = 0; j < i; j++)
          if (!newton || i == 1 || j == 1) partners.push_back({term.atoms[i], term.atoms[j]});
  }
  std::sort(partners.begin(), partners.end());
  partners.erase(std::unique(partners.begin(), partners.end()), partners.end());
  return partners;
}

} // namespace

Placement::Placement(LAMMPS *lmp, const Roster &roster, const std::vector<double> &start,
                     std::vector<Fix *> with_lists, MeshCounts &mesh)
    : Pointers(lmp), roster(roster), start(start), with_lists(std::move(with_lists)), mesh(mesh) {
  saved.x = roster.vectors(atom->x);
  saved.f = roster.vectors(atom->f);
  saved.images = roster.values(atom->image);
  std::copy_n(domain->boxlo, 3, saved.low.begin());
  std::copy_n(domain->boxhi, 3, saved.high.begin());
  saved.ghost_cutoff = comm->cutghostuser;
  saved.builds = neighbor->ncalls;

  // Lists of bonds alone name the nearest images, and hold until those change.
  double reach = force->pair || neighbor->nlist > 0 ? neighbor->skin / 2 : HUGE_VAL;
  for (int a = 0; a < domain->dimension; a++) {
    if (!domain->periodicity[a]) continue;
    reach = std::min({reach, neighbor->skin / 2, domain->prd[a] / 16});
    periodic = true;
  }
  reach2 = reach * reach;
  if (periodic || comm->nprocs > 1) partners = list_partners(roster, force->newton_bond);

  if (comm->mode == Comm::SINGLE) return;
  saved.multi_cutoffs = multi_cutoffs();
  even_cutoffs.resize(size_t(std::max(comm->ncollections, atom->ntypes + 1)));
  multi_cutoffs() = even_cutoffs.data();
  set_ghosts(std::max(comm->cutghostuser, neighbor->cutneighmax));
}

double *&Placement::multi_cutoffs() const {
  return comm->mode == Comm::MULTI ? comm->cutusermulti : comm->cutusermultiold;
}

void Placement::restore() {
  if (!even_cutoffs.empty()) multi_cutoffs() = saved.multi_cutoffs;
  if (!even_cutoffs.empty() || comm->cutghostuser != saved.ghost_cutoff)
    set_ghosts(saved.ghost_cutoff);
  set_box(saved.low.data(), saved.high.data());
  install(saved.x, saved.images);
  for (int i = 0; i < atom->nlocal; i++) // a tilted box has rounded them
    std::copy_n(&saved.x[3 * local[i]], 3, atom->x[i]);
  neighbor->ncalls = saved.builds;
}

void Placement::restore_forces() {
  for (int i = 0; i < atom->nlocal; i++) std::copy_n(&saved.f[3 * local[i]], 3, atom->f[i]);
}

void Placement::set_box(const double *low, const double *high) {
  if (std::equal(low, low + 3, domain->boxlo) && std::equal(high, high + 3, domain->boxhi)) return;
  std::copy_n(low, 3, domain->boxlo);
  std::copy_n(high, 3, domain->boxhi);
  domain->set_global_box();
  domain->set_local_box();
  comm->setup();
  if (neighbor->style) neighbor->setup_bins();
  if (force->kspace) force->kspace->setup();
}

void Placement::set_ghosts(double cutoff) {
  comm->cutghostuser = cutoff;
  std::fill(even_cutoffs.begin(), even_cutoffs.end(), cutoff);
  comm->setup();
  if (neighbor->style) neighbor->setup_bins();
}

// A bonded partner must be among the ghosts, or LAMMPS silently takes the wrong image. Walkers
// stretch bonds further than the user's own cutoff may allow for.
bool Placement::fit_ghosts(const double *x) {
  double needed = 0, centre[3], half[3] = {0.5, 0.5, 0.5}, size = 0;
  for (int a = 0; a < 3; a++) {
    centre[a] = (domain->boxlo[a] + domain->boxhi[a]) / 2;
    size = std::max(size, saved.high[a] - saved.low[a]);
  }
  if (domain->triclinic) domain->lamda2x(half, centre);
  for (const auto &[i, j] : partners) {
    double d[3];
    for (int a = 0; a < 3; a++) d[a] = centre[a] + x[3 * i + a] - x[3 * j + a];
    domain->remap(d);
    needed = std::max(needed, std::hypot(d[0] - centre[0], d[1] - centre[1], d[2] - centre[2]));
  }
  if (needed > (periodic ? 2 : 20) * size) return false;
  // It shrinks again, since every neighbor list clears bins for all the ghosts' room.
  const double ample = std::max({saved.ghost_cutoff, 1.25 * needed + neighbor->skin,
                                 even_cutoffs.empty() ? 0 : neighbor->cutneighmax});
  if (needed > std::max(comm->cutghostuser, neighbor->cutneighmax) ||
      comm->cutghostuser > 2 * ample)
    set_ghosts(ample);
  return true;
}

// Of a trial, along an open axis.
std::pair<double, double> Placement::extent(const double *x, int axis) const {
  double least = HUGE_VAL, most = -HUGE_VAL;
  for (size_t e = axis; e < start.size(); e += 3) {
    least = std::min(least, x[e]);
    most = std::max(most, x[e]);
  }
  return {least, most};
}

// A sum in k-space changes with the box. So a fixed face stays, and the atoms may not pass it. A
// shrink-wrapped one gives way in steps, by the trial alone, so that the energy has no memory.
bool Placement::fit_mesh(const double *x) {
  constexpr double ROUNDING = 1e-12; // a lattice may start on the lower face
  std::array<double, 3> low = saved.low, high = saved.high;
  const double step = MESH_STEP * std::max({high[0] - low[0], high[1] - low[1], high[2] - low[2]});
  for (int a = 0; a < domain->dimension; a++) {
    if (domain->periodicity[a]) continue;
    const auto [least, most] = extent(x, a);
    const double steps[2] = {std::ceil((low[a] - least) / step - ROUNDING),
                             std::floor((most - high[a]) / step) + 1};
    for (int side = 0; side < 2; side++) {
      if (steps[side] <= 0) continue;
      const bool is_fixed = domain->boundary[a][side] == 1;
      mesh.stopped += is_fixed && !is_stale(x, 4);
      if (is_fixed || steps[side] > MOST_MESH_STEPS) return false;
      (side ? high : low)[a] += (side ? step : -step) * (steps[side] + mesh.extra_steps);
    }
  }
  if (!std::equal(low.begin(), low.end(), domain->boxlo) ||
      !std::equal(high.begin(), high.end(), domain->boxhi))
    built.clear();
  set_box(low.data(), high.data());
  return true;
}

// Neighbor bins and the ranks' domains end at the box, so its open sides follow the atoms out of
// it, and back. Returns false if these have flown so far apart that the bins would fill the memory.
bool Placement::fit_box(const std::vector<double> &x) {
  const bool binned = neighbor->nlist > 0 && neighbor->style != Neighbor::NSQ;
  if (force->kspace || (!binned && comm->nprocs == 1)) return true;
  std::array<double, 3> low = saved.low, high = saved.high;
  double growth = 1;
  for (int a = 0; a < domain->dimension; a++) {
    if (domain->periodicity[a]) continue;
    const auto [least, most] = extent(x.data(), a);
    if (least >= low[a] && most < high[a]) continue;
    growth *= std::max(1.0, (most - least) / std::max(high[a] - low[a], 8 * neighbor->cutneighmax));
    const double margin =
        (most - least) / 4 + std::max(neighbor->cutneighmax, (high[a] - low[a]) / 16);
    const bool fits = least >= domain->boxlo[a] && most < domain->boxhi[a] &&
                      domain->prd[a] < most - least + 4 * margin;
    low[a] = fits ? domain->boxlo[a] : least - margin;
    high[a] = fits ? domain->boxhi[a] : most + margin;
  }
  if (binned && growth > 1e3) return false;
  set_box(low.data(), high.data());
  return true;
}

// An exchange takes an atom only to a neighbouring rank, so atoms hop from the middle of one domain
// to that of the next. The grid of ranks wraps round, even where the box does not.
void Placement::migrate(const std::vector<double> &x) {
  const double *splits[3] = {comm->xsplit, comm->ysplit, comm->zsplit};
  const int *grid = comm->procgrid;
  for (int hop = *std::max_element(grid, grid + 3) / 2; hop > 0; hop--) {
    for (int i = 0; i < atom->nlocal; i++) {
      double goal[3], share[3];
      std::copy_n(&x[3 * roster.index_of(i)], 3, goal);
      if (domain->triclinic) domain->x2lamda(goal, share);
      for (int a = 0; a < 3; a++) {
        if (!domain->triclinic) share[a] = (goal[a] - domain->boxlo[a]) / domain->prd[a];
        const double *inner = splits[a] + 1;
        const int home = int(std::upper_bound(inner, inner + grid[a] - 1, share[a]) - inner),
                  ahead = (home - comm->myloc[a] + grid[a]) % grid[a],
                  next = (comm->myloc[a] + (ahead == 0             ? 0
                                            : 2 * ahead <= grid[a] ? 1
                                                                   : grid[a] - 1)) %
                         grid[a];
        const double middle = (splits[a][next] + splits[a][next + 1]) / 2;
        atom->x[i][a] = domain->triclinic ? middle : domain->boxlo[a] + middle * domain->prd[a];
      }
    }
    comm->exchange();
  }
}

void Placement::install(const std::vector<double> &x, const std::vector<imageint> &images) {
  migrate(x);
  if (atom->map_style != Atom::MAP_NONE) atom->map_clear();
  atom->nghost = 0;
  local.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; i++) {
    local[i] = roster.index_of(i);
    std::copy_n(&x[3 * local[i]], 3, atom->x[i]);
    atom->image[i] = images[local[i]];
  }
  if (domain->triclinic) domain->x2lamda(atom->nlocal);
  comm->borders();
  if (domain->triclinic) domain->lamda2x(atom->nlocal + atom->nghost);
  for (Fix *fix : with_lists) fix->pre_neighbor();
  neighbor->build(1);
  for (Fix *fix : with_lists) fix->post_neighbor();
  if (comm->nprocs > 1) forget_chunks();
}

// Compute chunk/atom keeps its indices for a whole timestep, and the atoms have changed their
// ranks.
void Placement::forget_chunks() {
  update->ntimestep++;
  for (Compute *chunks : modify->get_compute_by_style("^chunk/atom"))
    if (chunks->is_initialized()) chunks->compute_peratom();
  update->ntimestep--;
}

bool Placement::is_stale(const double *x, double factor) const {
  if (built.empty()) return true;
  for (size_t k = 0; k < built.size(); k += 3) {
    const double dx = x[k] - built[k], dy = x[k + 1] - built[k + 1], dz = x[k + 2] - built[k + 2];
    if (dx * dx + dy * dy + dz * dz > factor * reach2) return true;
  }
  return false;
}

bool Placement::place(const double *x) {
  mesh.trials++;
  if (force->kspace && domain->nonperiodic && !fit_mesh(x)) {
    built.clear();
    return false;
  }
  if (!is_stale(x)) {
    for (size_t i = 0; i < local.size(); i++)
      for (size_t a = 0; a < 3; a++) atom->x[i][a] = x[3 * local[i] + a] + offsets[3 * i + a];
    if (atom->nghost || comm->nprocs > 1) comm->forward_comm();
    return true;
  }

  // Each atom is displaced from its own place and image, as fixes that unwrap it expect.
  built.clear();
  std::vector<double> wrapped = saved.x;
  std::vector<imageint> images = saved.images;
  for (size_t e = 0; e < wrapped.size(); e++) {
    if (domain->periodicity[e % 3] && std::abs(x[e] - start[e]) > 1e5 * domain->prd[e % 3])
      return false;
    wrapped[e] += x[e] - start[e];
  }
  for (size_t k = 0; k < images.size(); k++) domain->remap(&wrapped[3 * k], images[k]);
  if (!fit_ghosts(x) || !fit_box(wrapped)) return false;
  install(wrapped, images);
  offsets.resize(3 * local.size());
  for (size_t i = 0; i < local.size(); i++)
    for (size_t a = 0; a < 3; a++)
      offsets[3 * i + a] = wrapped[3 * local[i] + a] - x[3 * local[i] + a];
  built.assign(x, x + start.size());
  return true;
}

} // namespace LAMMPS_NS::FESFM
