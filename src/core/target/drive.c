#include "backend/real_double.h"

#include "target/drive.h"

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cell.h"
#include "tuning/parameters.h"

/* For the root of each molecule that is free to go, the way that it has gone round an axis: -1, 0
 * or 1. Returns whether any has. */
static int find_turns(const fesfm_system *s, const double *x, int axis, int *turns) {
  const k_cell cell = k_cell_of(&s->box);
  int found = 0;
  for (int i = 0; i < s->atoms; i++) {
    const vec3 images = k_images(&cell, v_sub(v_load(x, i), v_load(s->x, i)));
    turns[i] =
        s->molecule[i] == i ? (int)clamp((double[]){images.x, images.y, images.z}[axis], -1, 1) : 0;
  }
  for (int i = 0; i < s->atoms; i++)
    if (!s->mobile[i] && s->molecule[i] >= 0) turns[s->molecule[i]] = 0;
  for (int i = 0; i < s->atoms; i++) found |= turns[i] != 0;
  return found;
}

fesfm_status drive_check(const reduced_potential *u, const double *x) {
  SCRATCH(scratch);
  const fesfm_system *s = u->system;
  const k_cell cell = k_cell_of(&s->box);
  double *moved = NEW(&scratch, double, 3 * s->atoms),
         *gradient = NEW(&scratch, double, 3 * s->atoms);
  int *turns = NEW(&scratch, int, s->atoms);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int a = 0; a < 3; a++) {
    if (!s->box.periodic[a] || !find_turns(s, x, a, turns)) continue;
    double energies[3];
    for (int k = 0; k < 3; k++) {
      for (int i = 0; i < s->atoms; i++) {
        const double back = s->molecule[i] < 0 ? 0 : (1 - k) * turns[s->molecule[i]];
        v_store(moved, i,
                k_shift(&cell, v_load(x, i), back * (a == 0), back * (a == 1), back * (a == 2)));
      }
      energies[k] = potential_energy(u, moved, gradient);
    }
    const double gain = energies[0] - energies[1];
    if (fabs(gain) > LEAST_DRIVE &&
        fabs(energies[1] - energies[2] - gain) < DRIVE_SLACK * fabs(gain))
      return FAIL(
          FESFM_BAD_SYSTEM,
          "There is no equilibrium: atoms go round the periodic box along %c, and the energy "
          "changes by %.3g kT on each turn, as in a field or under a constant force. Remove "
          "that, or make the axis non-periodic and close it with walls",
          'x' + a, fabs(gain));
  }
  return FESFM_OK;
}
