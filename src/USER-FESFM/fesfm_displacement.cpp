#include "fesfm_displacement.h"

#include <cmath>

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "fesfm_ranks.h"
#include "neighbor.h"

namespace LAMMPS_NS::FESFM {

namespace {

// A strain shifts each point along the first axis, by its place along the second.
constexpr int STRAIN_AXES[FESFM_STRAINS][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};

std::array<double *, 9> numbers_of_box(Domain *d) {
  return {d->boxlo,     d->boxlo + 1, d->boxlo + 2, d->boxhi, d->boxhi + 1,
          d->boxhi + 2, &d->xy,       &d->xz,       &d->yz};
}

// A barostat stretches the box about the middle of its bounds, and shears it about their lower
// ends.
double pivot_of(const Domain *d, int along, int by) {
  return along == by ? (d->boxlo[by] + d->boxhi[by]) / 2 : d->boxlo[by];
}

} // namespace

void add_moments(const LAMMPS *lmp, const double *gradient, double *virial) {
  for (int i = 0; i < lmp->atom->nlocal; i++) {
    double place[3];
    lmp->domain->unmap(lmp->atom->x[i], lmp->atom->image[i], place);
    for (int k = 0; k < FESFM_STRAINS; k++) {
      const auto [along, by] = STRAIN_AXES[k];
      virial[k] += gradient[3 * i + along] * (place[by] - pivot_of(lmp->domain, along, by));
    }
  }
}

// In a sparse system, a spacing from the density would outrun the lists.
Displacement::Displacement(LAMMPS *lmp) : Pointers(lmp), box{} {
  constexpr double SHAKE = 0.02; // spacings
  constexpr int SHAKE_DIRECTION = -1;
  double *x = numbers_of(atom->x);
  before.assign(x, x + 3 * (atom->nlocal + atom->nghost));
  const std::array<double *, 9> numbers = numbers_of_box(domain);
  std::transform(numbers.begin(), numbers.end(), box.begin(),
                 [](const double *number) { return *number; });
  const double volume = domain->xprd * domain->yprd * (domain->dimension == 3 ? domain->zprd : 1);
  spacing = std::pow(volume / double(atom->natoms), 1.0 / domain->dimension);
  if (neighbor->skin > 0) spacing = std::min(spacing, 3 * neighbor->skin);
  for (int k = 0; k < 3 * atom->nlocal; k++)
    x[k] += SHAKE * spacing * sign_of(SHAKE_DIRECTION, k / 3, k % 3);
  shaken.assign(x, x + 3 * atom->nlocal);
  comm->forward_comm();
}

Displacement::~Displacement() {
  restore_box();
  std::copy(before.begin(), before.end(), numbers_of(atom->x));
}

// Its size varies too, so that no two atoms move alike.
double Displacement::sign_of(int direction, int local, int axis) const {
  const int64_t key[] = {direction, atom->tag[local], axis};
  const double turns = double(fesfm_hash(key, sizeof key) % 1000003);
  return axis < domain->dimension ? std::sin(turns * turns) : 0;
}

void Displacement::restore_box() {
  const std::array<double *, 9> numbers = numbers_of_box(domain);
  for (size_t k = 0; k < box.size(); k++) *numbers[k] = box[k];
  domain->set_global_box();
  domain->set_local_box();
}

void Displacement::strain_box(int direction, double strain) {
  const auto [along, by] = STRAIN_AXES[direction];
  const double centre = pivot_of(domain, along, by);
  double edges[3][3] = {
      {domain->xprd, domain->xy, domain->xz}, {0, domain->yprd, domain->yz}, {0, 0, domain->zprd}};
  for (int i = 0; i < atom->nlocal; i++) atom->x[i][along] += strain * (atom->x[i][by] - centre);
  for (int k = 0; k < 3; k++) edges[along][k] += strain * edges[by][k];
  domain->boxlo[along] += strain * (domain->boxlo[by] - centre);
  domain->boxhi[along] = domain->boxlo[along] + edges[along][along];
  domain->xy = edges[0][1];
  domain->xz = edges[0][2];
  domain->yz = edges[1][2];
  domain->set_global_box();
  domain->set_local_box();
}

void Displacement::move(int direction, double step) {
  double *x = numbers_of(atom->x);
  restore_box();
  std::copy(shaken.begin(), shaken.end(), x);
  if (direction < FESFM_STRAINS) strain_box(direction, step);
  else
    for (int k = 0; k < 3 * atom->nlocal; k++)
      x[k] += step * spacing * sign_of(direction, k / 3, k % 3);
  comm->forward_comm();
}

double Displacement::slope(const fesfm_given &given, int direction, double *size) const {
  double sums[2] = {direction < FESFM_STRAINS ? given.virial[direction] : 0, 0};
  for (int k = 0; k < 3 * atom->nlocal; k++) {
    if (direction >= FESFM_STRAINS)
      sums[0] += spacing * sign_of(direction, k / 3, k % 3) * given.gradient[k];
    sums[1] += spacing * spacing * given.gradient[k] * given.gradient[k];
  }
  combine(world, FESFM_SUM, sums, 2);
  *size = std::max(std::sqrt(sums[1]), std::fabs(sums[0]));
  return sums[0];
}

int Displacement::strains() const {
  int bits = 0;
  for (int k = 0; k < FESFM_STRAINS; k++) {
    const auto [along, by] = STRAIN_AXES[k];
    bits |=
        int(by < domain->dimension && domain->periodicity[by] && (along == by || domain->triclinic))
        << k;
  }
  return bits;
}

} // namespace LAMMPS_NS::FESFM
