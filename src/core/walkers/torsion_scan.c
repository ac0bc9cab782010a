#include "backend/real_double.h"

#include "walkers/torsion_scan.h"

#include <string.h>

#include "base/numeric.h"
#include "kernel/term.h"
#include "surface/grid.h"

torsion_scan torsion_scan_make(const ensemble *e, const audit *kept, joint_bias bias,
                               arena *memory) {
  const force_engine *engine = e->engine;
  const int n = engine->plan.atoms;
  return (torsion_scan){.ensemble = e,
                        .audit = kept,
                        .bias = bias,
                        .x = NEW(memory, double, 3 * n * SCAN_ANGLES),
                        .work = arena_alloc(memory, 1, engine->kernels->workspace(&engine->plan)),
                        .seen = NEW(memory, char, n),
                        .side = NEW(memory, int, n)};
}

/* Finds the side of the last atom. Returns 0 if it cannot turn, being fixed or in a ring. */
static int find_side(torsion_scan *s, const int *t) {
  const fesfm_system *system = s->ensemble->target->system;
  memset(s->seen, 0, (size_t)system->atoms);
  s->seen[t[1]] = 1;
  s->count = system_connected(system, t[2], s->seen, s->side);
  for (int e = system->first[t[1]]; e < system->first[t[1] + 1]; e++)
    if (system->partners[e] != t[2] && s->seen[system->partners[e]]) return 0;
  for (int k = 1; k < s->count; k++)
    if (!system->mobile[s->side[k]]) return 0;
  return 1;
}

static int sector_of(double angle) {
  return ((int)floor(angle / (2 * M_PI) * TORSION_SECTORS + 0.5) + 2 * TORSION_SECTORS) %
         TORSION_SECTORS;
}

/* Adds the walker's own sector to `seen`, and its distribution given all else to `expected`. */
static void turn(torsion_scan *s, const int *t, const double *x, double *seen, double *expected) {
  const force_engine *engine = s->ensemble->engine;
  const int n = 3 * engine->plan.atoms;
  const k_cell cell = k_cell_of(&engine->plan.box);
  const k_dihedral dihedral = k_dihedral_at(&cell, x, t);
  const double axis[3] = {dihedral.axis.x, dihedral.axis.y, dihedral.axis.z},
               start = atan2(dihedral.sine, dihedral.cosine);
  double energies[SCAN_ANGLES], lowest = INFINITY, total = 0;
  for (int k = 0; k < SCAN_ANGLES; k++) {
    double *turned = memcpy(s->x + (size_t)k * n, x, (size_t)n * sizeof *x);
    for (int i = 1; i < s->count; i++) {
      v_store(turned, s->side[i], v_sub(v_load(x, s->side[i]), v_load(x, t[2])));
      rotate(axis, 2 * M_PI * k / SCAN_ANGLES, turned + 3 * s->side[i]);
      v_push(turned, s->side[i], 1, v_load(x, t[2]));
    }
  }
  engine->kernels->target(&engine->plan, SCAN_ANGLES, s->x, energies, NULL, 1, s->work);
  s->evaluations += SCAN_ANGLES;
  for (int k = 0; k < SCAN_ANGLES; k++) {
    double place[FESFM_MAX_COMPONENTS];
    cv_coordinates(s->ensemble->target->cv, s->x + (size_t)k * n, place);
    energies[k] = isfinite(energies[k]) ? energies[k] + joint_bias_value(s->bias, place) : INFINITY;
    lowest = fmin(lowest, energies[k]);
  }
  if (!isfinite(lowest)) return;
  for (int k = 0; k < SCAN_ANGLES; k++) total += exp(lowest - energies[k]);
  for (int k = 0; k < SCAN_ANGLES; k++)
    expected[sector_of(start + 2 * M_PI * k / SCAN_ANGLES)] += exp(lowest - energies[k]) / total;
  seen[sector_of(start)]++;
}

int torsion_scan_measure(torsion_scan *s, const int *atoms, torsion_statistics *out) {
  const ensemble *e = s->ensemble;
  const int backward[4] = {atoms[3], atoms[2], atoms[1], atoms[0]}, size = e->shape.monitored_size;
  const int *turning = find_side(s, atoms) ? atoms : find_side(s, backward) ? backward : NULL;
  *out = (torsion_statistics){0};
  for (int i = 0; i < int_min(ensemble_monitored(e), MOST_SCANNED_WALKERS) && turning; i++) {
    const monitored_walkers *block = &e->monitored[i % e->blocks];
    const int w = i / e->blocks * size / int_min(size, MOST_SCANNED_WALKERS / e->blocks);
    if (w < size && isfinite(block->walkers[w].log_weight))
      turn(s, turning, block->x + (size_t)w * 3 * e->engine->plan.atoms, out->seen, out->expected);
  }
  const k_cell cell = k_cell_of(&e->engine->plan.box);
  for (int k = 0; k < s->audit->count && turning; k++) {
    const double *row = s->audit->rows + k * s->audit->width;
    const k_dihedral dihedral = k_dihedral_at(&cell, row + AUDIT_X, turning);
    if (row[AUDIT_IS_HOT] == 0) out->earlier[sector_of(atan2(dihedral.sine, dihedral.cosine))]++;
  }
  return turning != NULL;
}
