#include "fesfm_threads.h"

#include <cstring>
#include <typeinfo>

#include "atom.h"
#include "bond.h"
#include "force.h"
#include "neigh_list.h"
#include "neighbor.h"
#include "pair.h"

namespace LAMMPS_NS::FESFM {

namespace {

// The parts of a hybrid style do not show their suffix in their names.
template <typename Style>
bool is_threaded(const Style &style) {
  return std::strstr(typeid(style).name(), "OMP");
}

double distance2(double **x, int i, int j) {
  const double dx = x[i][0] - x[j][0], dy = x[i][1] - x[j][1], dz = x[i][2] - x[j][2];
  return dx * dx + dy * dy + dz * dz;
}

void try_bonds(LAMMPS *lmp, Bond *style) {
  double force = 0;
  for (int k = 0; k < lmp->neighbor->nbondlist; k++) {
    const int *bond = lmp->neighbor->bondlist[k];
    if (style->setflag[bond[2]])
      style->single(bond[2], distance2(lmp->atom->x, bond[0], bond[1]), bond[0], bond[1], force);
  }
}

void try_pairs(LAMMPS *lmp, Pair *style) {
  const NeighList *list = style->list;
  const int *type = lmp->atom->type;
  double force = 0;
  for (int k = 0; k < list->inum; k++)
    for (int i = list->ilist[k], n = 0; n < list->numneigh[i]; n++) {
      const int j = list->firstneigh[i][n] & NEIGHMASK;
      const double r2 = distance2(lmp->atom->x, i, j);
      if (r2 < style->cutsq[type[i]][type[j]])
        style->single(i, j, type[i], type[j], r2, 1, 1, force);
    }
}

} // namespace

bool has_threads(const Pair *style) { return style && is_threaded(*style); }

// These fail on a distance outside their range, and so does their single(), which has no threads.
void try_without_threads(LAMMPS *lmp) {
  Force *force = lmp->force;
  for (const char *name :
       {"fene", "fene/expand", "table", "fene/omp", "fene/expand/omp", "table/omp"})
    if (Bond *style = force->bond ? force->bond_match(name) : nullptr; style && is_threaded(*style))
      try_bonds(lmp, style);
  Pair *last = nullptr;
  for (int k = 1; force->pair; k++) { // a hybrid style may have several
    Pair *style = force->pair_match("^table", 0, k);
    if (!style || style == last) break;
    if (has_threads(last = style)) try_pairs(lmp, style);
  }
}

} // namespace LAMMPS_NS::FESFM
