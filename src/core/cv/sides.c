/* Chooses which atoms move when the mean force of a CV is taken. Any set that holds one end of the
 * CV and not the other is right. A whole side of the molecule strains the fewest bonds. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "cv/cv.h"
#include "kernel/mean_force.h"

typedef struct search {
  fesfm_cv *cv;
  const cv_trials *trials;
  char *seen;
  int *side, *best;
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

/* Lists the last atom, and then by their distance all that hangs on it or on the near end of a
 * dihedral's axis, as far as they are mobile. `whole` says if nothing else hangs on them. */
static int collect(const search *s, const cv_component *c, int *whole) {
  const fesfm_system *system = s->cv->system;
  const int *atoms = s->cv->atoms + c->first;
  memset(s->seen, 0, (size_t)system->atoms);
  for (int k = 0; k < c->count - 1 && k < 2; k++) s->seen[atoms[k]] = 1;
  int count = system_reach(system, atoms[c->count - 1], s->seen, s->side);
  if (c->count == 4 && !s->seen[atoms[2]])
    count += system_reach(system, atoms[2], s->seen, s->side + count);
  *whole = 1;
  for (int k = 0; k < count; k++) {
    const int atom = s->side[k];
    for (int e = system->first[atom]; e < system->first[atom + 1]; e++)
      *whole &= c->count < 3 || system->partners[e] != atoms[0];
    if (system->mobile[atom]) continue;
    *whole = 0;
    return k;
  }
  return count;
}

/* Whether the motion of component i changes no other. */
static int spares_others(const search *s, int i) {
  const fesfm_cv *cv = s->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_CVS];
  k_cv_evaluate(&cv->layout, &cell, cv->probe, cv->gradient, points);
  for (int j = 0; j < cv->layout.dims; j++) {
    v_clear(s->other, cv->system->atoms);
    k_cv_push(&cv->layout, j, cv->gradient, 1, s->other);
    const k_slope slope = {s->other, s->other, 1, 0};
    const double change = k_rigid_force(&cv->layout, i, cv->probe, cv->gradient, &points[i], slope);
    const double ratio = k_cv_overlap(&cv->layout, j, j, cv->gradient) /
                         k_cv_overlap(&cv->layout, i, i, cv->gradient);
    if (!(fabs(change - (i == j)) <= 1e-8 * sqrt(ratio))) return 0;
  }
  return 1;
}

/* The variance of the mean force of component i over the trials. */
static double noise_of(const search *s, int i) {
  const fesfm_cv *cv = s->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  double sum = 0, squares = 0;
  for (size_t k = 0, n = 3 * (size_t)cv->system->atoms; k < (size_t)s->trials->count; k++) {
    k_cv_point points[FESFM_MAX_CVS];
    double force[FESFM_MAX_CVS] = {0};
    const k_slope slope = {s->trials->gradients + k * n, s->trials->gradients, 1, 0};
    k_cv_evaluate(&cv->layout, &cell, s->trials->x + k * n, cv->gradient, points);
    k_mean_force(&cv->layout, &cell, s->trials->x + k * n, cv->gradient, points, slope, cv->spare_x,
                 cv->spare_gradient, force);
    sum += force[i];
    squares += force[i] * force[i];
  }
  return fmax(0, squares - sum * sum / s->trials->count) + 1e-12;
}

/* Tries each end, with its whole side and with the parts of that up to each atom, which cut a ring
 * at one place or another. The pseudo-inverse costs more, so it must be clearly better. */
static int choose(const search *s, int i) {
  enum { LARGEST_PART = 40 };
  cv_component *c = &s->cv->layout.components[i];
  c->side = s->side;
  c->side_count = 0;
  if (c->network) return 0;
  double least = s->trials ? 1.5 * noise_of(s, i) : INFINITY;
  int best_count = 0, best_end = 0;
  for (int end = 0; end < 2; end++, reverse(c, s->cv->atoms, s->cv->mobile)) {
    int whole = 0;
    const int count = collect(s, c, &whole);
    for (c->side_count = count; c->side_count > 0; c->side_count--) {
      const int is_whole = whole && c->side_count == count;
      if ((!is_whole && c->side_count > (s->trials ? LARGEST_PART : 1)) || !spares_others(s, i))
        continue;
      const double size = (double)c->side_count / s->cv->system->atoms; /* breaks ties */
      const double score =
          s->trials ? noise_of(s, i) * (1 + 0.01 * size + 0.5 * !is_whole) : size + !is_whole;
      if (!(score < least)) continue;
      least = score;
      best_end = end;
      memcpy(s->best, s->side, (size_t)(best_count = c->side_count) * sizeof *s->side);
    }
  }
  if (best_end) reverse(c, s->cv->atoms, s->cv->mobile);
  return best_count;
}

fesfm_status cv_choose_sides(fesfm_cv *cv, const cv_trials *trials) {
  SCRATCH(scratch);
  const int n = cv->system->atoms;
  const search s = {cv,
                    trials,
                    NEW(&scratch, char, n),
                    NEW(&scratch, int, n),
                    NEW(&scratch, int, n),
                    NEW(&scratch, double, 3 * n)};
  for (int i = 0; i < cv->dims && !scratch.failed && !cv->memory.failed; i++) {
    cv_component *c = &cv->layout.components[i];
    c->side_count = choose(&s, i);
    c->side = COPY(&cv->memory, int, s.best, c->side_count);
  }
  return scratch.failed || cv->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}
