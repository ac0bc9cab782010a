#include "backend/real_double.h"

#include "walkers/fragments.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cell.h"

typedef struct inspection {
  const fesfm_cv *cv;
  const force_engine *engine;
  void *work;
  double *x, *gap;
  int *link, *order;
  char *loose;
} inspection;

static double distance2(const double *x, int i, int j) {
  const vec3 d = v_sub(v_load(x, i), v_load(x, j));
  return v_dot(d, d);
}

/* In a periodic box only bonds say what belongs together. Returns a bond that has grown too long
 * to tell from its images, or -1. */
static int broken_bond(const fesfm_system *s, const double *x) {
  const k_cell cell = k_cell_of(&s->box);
  for (int b = 0; b < 2 * s->bond_count; b += 2) {
    const double start = sqrt(distance2(s->x, s->bonds[b], s->bonds[b + 1]));
    const vec3 now = k_join(&cell, x, s->bonds[b], s->bonds[b + 1]);
    if (sqrt(v_dot(now, now)) > fmax(BROKEN_BOX_SHARE * box_half(&s->box), BROKEN_STRETCH * start))
      return b / 2;
  }
  return -1;
}

/* Cuts the minimum spanning tree at its longest edge, by Prim's method. Marks what lies beyond as
 * loose, and returns the atom on that end of the edge. */
static int split(const inspection *in, const double *x) {
  const int n = in->engine->plan.atoms;
  int widest = -1;
  memset(in->loose, 0, (size_t)n); /* first: in the tree */
  for (int i = 0; i < n; i++) in->gap[i] = i ? INFINITY : 0;
  for (int k = 0; k < n; k++) {
    int next = -1;
    for (int i = 0; i < n; i++)
      if (!in->loose[i] && (next < 0 || in->gap[i] < in->gap[next])) next = i;
    in->loose[in->order[k] = next] = 1;
    if (k > 0 && (widest < 0 || in->gap[next] > in->gap[widest])) widest = next;
    for (int i = 0; i < n; i++)
      if (!in->loose[i] && distance2(x, next, i) < in->gap[i]) {
        in->gap[i] = distance2(x, next, i);
        in->link[i] = next;
      }
  }
  for (int k = 0; k < n; k++)
    in->loose[in->order[k]] =
        (char)(k > 0 && (in->order[k] == widest || in->loose[in->link[in->order[k]]]));
  return widest;
}

/* Returns an atom whose piece can be pulled far off for nothing, or -1. */
static int loose_atom(const inspection *in, const double *x) {
  const fesfm_system *s = in->cv->system;
  double before = 0, now = 0;
  for (int i = 1; i < s->atoms; i++) {
    before = fmax(before, distance2(s->x, 0, i));
    now = fmax(now, distance2(x, 0, i));
  }
  if (s->atoms < 2 || now < square(LOOSE_GROWTH) * before) return -1;
  const int atom = split(in, x);
  const vec3 pull = v_sub(v_load(x, atom), v_load(x, in->link[atom]));
  if (v_dot(pull, pull) < 1) return -1; /* within the thermal motion */
  for (int i = 0; i < s->atoms; i++)
    v_store(in->x, i, v_step(v_load(x, i), LOOSE_PULL * in->loose[i], pull));
  double energies[2], place[FESFM_MAX_COMPONENTS];
  cv_coordinates(in->cv, in->x, place);
  for (int a = 0; a < in->cv->dims; a++) { /* the user's range holds it */
    const cv_transform *c = &in->cv->transforms[a];
    if (c->confined && transform_confine(c, place[a]) != place[a]) return -1;
  }
  in->engine->kernels->target(&in->engine->plan, 1, in->x, energies, NULL, 1, in->work);
  in->engine->kernels->target(&in->engine->plan, 1, x, energies + 1, NULL, 1, in->work);
  return fabs(energies[0] - energies[1]) < LOOSE_ENERGY ? atom : -1;
}

/* Returns an atom that has come loose, or -1. */
static int stray_atom(const inspection *in, const double *x) {
  const fesfm_system *system = in->cv->system;
  if (!isfinite(box_half(&system->box))) return loose_atom(in, x);
  const int bond = broken_bond(system, x);
  return bond < 0 ? -1 : system->bonds[2 * bond + 1];
}

/* Of the hot walkers or those at the target, as far as the unbiased ensemble goes where they are.
 */
static fesfm_status check_walkers(const inspection *in, const ensemble *e, const surface *known,
                                  int hot) {
  const int marginals = MARGINALS(in->cv->dims), window = hot ? 0 : known->count - 1;
  double limits[MAX_MARGINALS];
  for (int m = 0; m < marginals; m++)
    limits[m] =
        window_least_height(known[m].windows + window, known[m].transforms) + FRAGMENT_HEIGHT;
  for (int i = 0; i < ensemble_monitored(e); i++) {
    const monitored_walkers *block = &e->monitored[i % e->blocks];
    const double *x =
        (hot ? block->hot_x : block->x) + (size_t)(i / e->blocks) * 3 * in->engine->plan.atoms;
    if (!hot && !isfinite(block->walkers[i / e->blocks].log_weight)) continue;
    double s[FESFM_MAX_COMPONENTS];
    cv_coordinates(in->cv, x, s);
    int is_low = 1;
    for (int m = 0; m < marginals; m++)
      is_low &= window_height_at(known[m].windows + window, known[m].transforms, s + m) < limits[m];
    const int atom = is_low ? stray_atom(in, x) : -1;
    if (atom < 0) continue;
    return FAIL(FESFM_BAD_SYSTEM,
                "The molecule falls apart %s: atom %lld has come loose. %s, or hold it together "
                "with a wall or a restraint",
                hot ? "when hot" : "at the target temperature",
                (long long)in->cv->system->ids[atom],
                hot ? "Lower Thigh" : "Lower the temperature");
  }
  return FESFM_OK;
}

fesfm_status fragments_check(const ensemble *e, const surface *known) {
  SCRATCH(scratch);
  const force_engine *engine = e->engine;
  const int n = engine->plan.atoms;
  const inspection in = {e->target->cv,
                         engine,
                         arena_alloc(&scratch, 1, engine->kernels->workspace(&engine->plan)),
                         NEW(&scratch, double, 3 * n),
                         NEW(&scratch, double, n),
                         NEW(&scratch, int, n),
                         NEW(&scratch, int, n),
                         NEW(&scratch, char, n)};
  if (scratch.failed) return OUT_OF_MEMORY();
  if (e->monitored->hot_x) TRY(check_walkers(&in, e, known, 1));
  return check_walkers(&in, e, known, 0);
}
