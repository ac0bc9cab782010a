#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "kernel/cell.h"
#include "walkers/inspect.h"

typedef struct inspection {
  problem *p;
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
static int broken_bond(const problem *p, const double *x) {
  const fesfm_system *s = p->system;
  const k_cell cell = k_cell_of(&s->box);
  for (int b = 0; b < 2 * s->bond_count; b += 2) {
    const double start = sqrt(distance2(s->x, s->bonds[b], s->bonds[b + 1]));
    const vec3 now = k_join(&cell, x, s->bonds[b], s->bonds[b + 1]);
    if (sqrt(v_dot(now, now)) > fmax(0.9 * system_half_box(s), 3 * start)) return b / 2;
  }
  return -1;
}

/* Cuts the minimum spanning tree at its longest edge, by Prim's method. Marks what lies beyond as
 * loose, and returns the atom on that end of the edge. */
static int split(const inspection *in, const double *x) {
  const int n = in->p->plan.atoms;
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
  const fesfm_system *s = in->p->system;
  double before = 0, now = 0;
  for (int i = 1; i < s->atoms; i++) {
    before = fmax(before, distance2(s->x, 0, i));
    now = fmax(now, distance2(x, 0, i));
  }
  if (s->atoms < 2 || now < square(2) * before) return -1;
  const int atom = split(in, x);
  const vec3 pull = v_sub(v_load(x, atom), v_load(x, in->link[atom]));
  for (int i = 0; i < s->atoms; i++)
    v_store(in->x, i, v_step(v_load(x, i), 30 * in->loose[i], pull));
  double energies[2], place[FESFM_MAX_CVS];
  cv_coordinates(in->p->cv, in->x, place);
  for (int a = 0; a < in->p->cv->dims; a++) { /* the user's range holds it */
    const cv_transform *c = &in->p->cv->transforms[a];
    if (c->confined && transform_confine(c, place[a]) != place[a]) return -1;
  }
  in->p->engine->target(&in->p->plan, 1, in->x, energies, NULL, 1, in->work);
  in->p->engine->target(&in->p->plan, 1, x, energies + 1, NULL, 1, in->work);
  return fabs(energies[0] - energies[1]) < 2 ? atom : -1;
}

/* Whether the unbiased ensemble goes where the configuration is. */
static int is_relevant(const problem *p, const surface *known, const window_fes *part, double limit,
                       const double *x) {
  double s[FESFM_MAX_CVS];
  cv_coordinates(p->cv, x, s);
  return field_value(&part->field, s, NULL) -
             transform_log_jacobian(known->transforms, known->dims, s) <
         limit;
}

fesfm_status inspect_pieces(const ensemble *c, const surface *known) {
  SCRATCH(scratch);
  problem *p = c->problem;
  const int n = p->plan.atoms, periodic = isfinite(system_half_box(p->system));
  const inspection in = {p,
                         arena_alloc(&scratch, 1, p->engine->workspace(&p->plan)),
                         NEW(&scratch, double, 3 * n),
                         NEW(&scratch, double, n),
                         NEW(&scratch, int, n),
                         NEW(&scratch, int, n),
                         NEW(&scratch, char, n)};
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int hot = ensemble_is_hot(c); hot >= 0; hot--) {
    const window_fes *part = hot ? known->windows : surface_last(known);
    const double limit = window_height(part, known->transforms,
                                       window_lowest(part, known->transforms, COVERAGE_WEAK)) +
                         4;
    for (int i = 0; i < c->count * c->monitored_size; i++) {
      const monitored_walkers *group = &c->monitored[i % c->count];
      const double *x = (hot ? group->hot_x : group->x) + (size_t)(i / c->count) * 3 * n;
      if ((!hot && !isfinite(group->walkers[i / c->count].log_weight)) ||
          !is_relevant(p, known, part, limit, x))
        continue;
      const int bond = periodic ? broken_bond(p, x) : -1;
      const int atom = !periodic  ? loose_atom(&in, x)
                       : bond < 0 ? -1
                                  : p->system->bonds[2 * bond + 1];
      if (atom < 0) continue;
      return FAIL(FESFM_BAD_SYSTEM,
                  "The molecule falls apart %s: atom %lld has come loose. %s, or hold it together "
                  "with a wall or a restraint",
                  hot ? "when hot" : "at the target temperature", (long long)p->system->ids[atom],
                  hot ? "Lower Thigh" : "Lower the temperature");
    }
  }
  return FESFM_OK;
}
