/* Chooses which atoms move when the mean force of a CV is taken. Any set that holds one end of the
 * CV and not the other is right. A whole side of the molecule strains the fewest bonds. */
#include <string.h>

#include "backend/real_double.h"
#include "base/error.h"
#include "cv/cv.h"
#include "kernel/mean_force.h"

typedef struct search {
  fesfm_cv *cv;
  const double *probe;
  char *seen;
  int *side;
  double *other; /* the gradient of another component, a vector an atom */
} search;

static void reverse(const cv_component *c, int *atoms, float *mobile) {
  for (int i = c->first, j = c->first + c->count - 1; i < j; i++, j--) {
    const int atom = atoms[i];
    const float moves = mobile[i];
    atoms[i] = atoms[j];
    mobile[i] = mobile[j];
    atoms[j] = atom;
    mobile[j] = moves;
  }
}

/* The last atom, and with `whole` all that hangs on it or on the near end of a dihedral's axis.
 * Returns 0 if that reaches the first atom, or one that is fixed. */
static int collect(const search *s, const cv_component *c, int whole) {
  const fesfm_system *system = s->cv->system;
  const int *atoms = s->cv->layout.atoms + c->first, last = atoms[c->count - 1];
  int count = 1;
  s->side[0] = last;
  if (whole) {
    memset(s->seen, 0, (size_t)system->atoms);
    if (c->count > 1) s->seen[atoms[c->count == 2 ? 0 : 1]] = 1;
    count = system_reach(system, last, s->seen, s->side);
    if (c->count == 4 && !s->seen[atoms[2]]) count += system_reach(system, atoms[2], s->seen, s->side + count);
    if (c->count > 2 && s->seen[atoms[0]]) return 0;
  }
  for (int k = 0; k < count; k++)
    if (!system->mobile[s->side[k]]) return 0;
  return count;
}

/* Whether the motion of component i changes no other. */
static int spares_others(const search *s, int i) {
  const fesfm_cv *cv = s->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_CVS];
  k_cv_evaluate(&cv->layout, &cell, s->probe, cv->gradient, points);
  for (int j = 0; j < cv->layout.dims; j++) {
    v_clear(s->other, cv->system->atoms);
    k_cv_push(&cv->layout, j, cv->gradient, 1, s->other);
    const k_slope slope = {s->other, s->other, 1, 0};
    const double change = k_rigid_force(&cv->layout, i, s->probe, cv->gradient, &points[i], slope);
    const double ratio = k_cv_overlap(&cv->layout, j, j, cv->gradient) / k_cv_overlap(&cv->layout, i, i, cv->gradient);
    if (!(fabs(change - (i == j)) <= 1e-8 * sqrt(ratio))) return 0;
  }
  return 1;
}

/* The size of the side if it will do, else 0. */
static int try_side(const search *s, int i, int whole) {
  cv_component *c = &s->cv->layout.components[i];
  c->side = s->side;
  c->side_count = collect(s, c, whole);
  if (c->side_count && !spares_others(s, i)) c->side_count = 0;
  return c->side_count;
}

fesfm_status cv_choose_sides(fesfm_cv *cv, int *atoms, float *mobile, const double *probe) {
  SCRATCH(scratch);
  const int n = cv->system->atoms;
  const search s = {cv, probe, NEW(&scratch, char, n), NEW(&scratch, int, n), NEW(&scratch, double, 3 * n)};
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < cv->dims; i++) {
    cv_component *c = &cv->layout.components[i];
    for (int whole = 1; whole >= 0 && c->side_count == 0; whole--) {
      const int forward = try_side(&s, i, whole);
      reverse(c, atoms, mobile);
      const int backward = try_side(&s, i, whole);
      if (backward == 0 || (forward > 0 && forward <= backward)) {
        reverse(c, atoms, mobile);
        try_side(&s, i, whole);
      }
    }
    c->side = COPY(&cv->memory, int, s.side, c->side_count);
  }
  return cv->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}
