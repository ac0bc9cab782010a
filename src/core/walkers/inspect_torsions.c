#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cell.h"
#include "kernel/geometry.h"
#include "walkers/inspect.h"

enum { ANGLES = 32, SECTORS = 8, MOST_TORSIONS = 64, MOST_WALKERS = 128 };

typedef struct scan {
  const problem *p;
  const cv_field *bias;
  double *x; /* ANGLES configurations */
  void *work;
  char *seen;
  int *side, count; /* the atoms that turn */
} scan;

/* Finds the side of the last atom. Returns 0 if it cannot turn, being fixed or in a ring. */
static int find_side(scan *s, const int *t) {
  const fesfm_system *system = s->p->system;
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
  return ((int)floor(angle / (2 * M_PI) * SECTORS + 0.5) + 2 * SECTORS) % SECTORS;
}

/* Adds the walker's own sector to `seen`, and its distribution given all else to `expected`. */
static void turn(const scan *s, const int *t, const double *x, double *seen, double *expected) {
  const problem *p = s->p;
  const int n = 3 * p->plan.atoms;
  const k_cell cell = k_cell_of(&p->plan.box);
  const k_dihedral dihedral =
      k_dihedral_of(k_separation(&cell, x, t[0], t[1]), k_separation(&cell, x, t[1], t[2]),
                    k_separation(&cell, x, t[2], t[3]));
  const double axis[3] = {dihedral.axis.x, dihedral.axis.y, dihedral.axis.z},
               start = atan2(dihedral.sine, dihedral.cosine);
  double energies[ANGLES], lowest = INFINITY, total = 0;
  for (int k = 0; k < ANGLES; k++) {
    double *turned = memcpy(s->x + (size_t)k * n, x, (size_t)n * sizeof *x);
    for (int i = 1; i < s->count; i++) {
      v_store(turned, s->side[i], v_sub(v_load(x, s->side[i]), v_load(x, t[2])));
      rotate(axis, 2 * M_PI * k / ANGLES, turned + 3 * s->side[i]);
      v_push(turned, s->side[i], 1, v_load(x, t[2]));
    }
  }
  p->engine->target(&p->plan, ANGLES, s->x, energies, NULL, 1, s->work);
  for (int k = 0; k < ANGLES; k++) {
    double place[FESFM_MAX_CVS];
    cv_coordinates(p->cv, s->x + (size_t)k * n, place);
    energies[k] =
        isfinite(energies[k]) ? energies[k] + field_value(s->bias, place, NULL) : INFINITY;
    lowest = fmin(lowest, energies[k]);
  }
  if (!isfinite(lowest)) return;
  for (int k = 0; k < ANGLES; k++) total += exp(lowest - energies[k]);
  for (int k = 0; k < ANGLES; k++)
    expected[sector_of(start + 2 * M_PI * k / ANGLES)] += exp(lowest - energies[k]) / total;
  seen[sector_of(start)]++;
}

/* Whether sectors with under a fifth of their due lack a large share of the walkers. */
static int is_trapped(const scan *s, const ensemble *c, const int *t) {
  double seen[SECTORS] = {0}, expected[SECTORS] = {0}, total = 0, missing = 0;
  for (int i = 0; i < int_min(c->count * c->monitored_size, MOST_WALKERS); i++) {
    const monitored_walkers *group = &c->monitored[i % c->count];
    const int w =
        i / c->count * c->monitored_size / int_min(c->monitored_size, MOST_WALKERS / c->count);
    if (w < c->monitored_size && isfinite(group->walkers[w].log_weight))
      turn(s, t, group->x + (size_t)w * 3 * s->p->plan.atoms, seen, expected);
  }
  for (int k = 0; k < SECTORS; k++) {
    total += seen[k];
    if (seen[k] < 0.2 * expected[k]) missing += expected[k] - seen[k];
  }
  return missing > 0.1 * total + 8;
}

fesfm_status inspect_torsions(const ensemble *c, const protocol *p, int *torsion) {
  SCRATCH(scratch);
  const problem *task = c->problem;
  const int n = task->plan.atoms;
  scan s = {task,
            &p->biases[p->windows - 1],
            NEW(&scratch, double, 3 * n * ANGLES),
            arena_alloc(&scratch, 1, task->engine->workspace(&task->plan)),
            NEW(&scratch, char, n),
            NEW(&scratch, int, n),
            0};
  if (scratch.failed) return OUT_OF_MEMORY();
  torsion[0] = -1;
  const int count = int_min(task->torsion_count, MOST_TORSIONS), *torsions = task->torsions;
  for (const int *t = torsions; t < torsions + 4 * count && torsion[0] < 0; t += 4) {
    const int backward[4] = {t[3], t[2], t[1], t[0]};
    const int *turning = find_side(&s, t) ? t : find_side(&s, backward) ? backward : NULL;
    if (turning && is_trapped(&s, c, turning)) memcpy(torsion, t, sizeof backward);
  }
  return FESFM_OK;
}
