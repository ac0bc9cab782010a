/* Chooses which atoms move when the mean force of a CV is taken. Any set that holds one end of the
 * CV and not the other is right. A whole side of the molecule strains the fewest bonds. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "cv/cv.h"
#include "kernel/mean_force.h"
#include "tuning/parameters.h"

typedef struct search {
  fesfm_cv *cv;
  const cv_trials *trials;
  char *seen;
  int *side, *best;
  double *other; /* the gradient of another component, a vector an atom */
} search;

/* Lists the atoms of a site that are not marked yet, and marks them. */
static int mark_site(const search *s, const cv_component *c, int site, char mark, int *list) {
  int count = 0, first = c->first;
  for (int k = 0; k < site; k++) first += c->site_size[k];
  for (int e = first; e < first + c->site_size[site]; e++)
    if (!s->seen[s->cv->atoms[e]]) s->seen[list[count++] = s->cv->atoms[e]] = mark;
  return count;
}

/* Lists the last site, and then by their distance all that hangs on it or on the near end of a
 * dihedral's axis, as far as they are mobile. `whole` says if nothing else hangs on them. */
static int collect(const search *s, const cv_component *c, int *whole) {
  enum { FIRST_SITE = 2 };
  const fesfm_system *system = s->cv->system;
  memset(s->seen, 0, (size_t)system->atoms);
  for (int k = 0; k < c->sites - 1 && k < 2; k++) mark_site(s, c, k, k ? 1 : FIRST_SITE, s->side);
  int count = system_spread(system, mark_site(s, c, c->sites - 1, 1, s->side), s->seen, s->side);
  if (c->sites == 4)
    count +=
        system_spread(system, mark_site(s, c, 2, 1, s->side + count), s->seen, s->side + count);
  *whole = 1;
  for (int k = 0; k < count; k++) {
    const int atom = s->side[k];
    for (int e = system->first[atom]; e < system->first[atom + 1]; e++)
      *whole &= c->sites < 3 || s->seen[system->partners[e]] != FIRST_SITE;
    if (system->mobile[atom]) continue;
    *whole = 0;
    return k;
  }
  return count;
}

/* Whether the motion of component i keeps the shape of every rigid cluster. */
static int keeps_clusters(const search *s, int i, const k_cv_point *point) {
  const fesfm_system *system = s->cv->system;
  const cv_component *c = &s->cv->layout.components[i];
  const vec3 shift = v_scale(1 / v_dot(point->along, point->along), point->along);
  memset(s->seen, 0, (size_t)system->atoms);
  for (int k = 0; k < c->side_count; k++) s->seen[c->side[k]] = 1;
  for (int k = 0; k < c->side_count; k++)
    for (int atom = c->side[k], mate = system->mates[atom]; mate != atom;
         mate = system->mates[mate]) {
      const vec3 place = v_load(s->cv->probe, atom),
                 d = v_unit(v_sub(place, v_load(s->cv->probe, mate))),
                 velocity = v_add(shift, v_cross(point->spin, v_sub(place, point->end)));
      if (!s->seen[mate] && !(fabs(v_dot(velocity, d)) < 1e-8 * sqrt(v_dot(shift, shift))))
        return 0;
    }
  return 1;
}

/* Whether the motion of component i changes no other of its marginal, and no rigid cluster. */
static int spares_others(const search *s, int i) {
  const fesfm_cv *cv = s->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_COMPONENTS];
  k_cv_evaluate(&cv->layout, &cell, cv->probe, cv->gradient, points);
  for (int j = 0; j < cv->layout.dims; j++) {
    if (cv_marginal_of(cv, j) != cv_marginal_of(cv, i)) continue;
    v_clear(s->other, cv->system->atoms);
    k_cv_push(&cv->layout, j, cv->gradient, 1, s->other);
    const k_slope slope = {s->other, s->other, 1, 0};
    const double change = k_rigid_force(&cv->layout, i, cv->probe, &points[i], slope);
    const double ratio =
        v_squares(s->other, cv->system->atoms) / v_dot(points[i].along, points[i].along);
    if (!(fabs(change - (i == j)) <= 1e-8 * sqrt(ratio))) return 0;
  }
  return keeps_clusters(s, i, &points[i]);
}

/* The variance of the mean force of component i over the trials. */
static double noise_of(const search *s, int i) {
  const fesfm_cv *cv = s->cv;
  const k_cell cell = k_cell_of(&cv->system->box);
  double sum = 0, squares = 0;
  for (size_t k = 0, n = 3 * (size_t)cv->system->atoms; k < (size_t)s->trials->count; k++) {
    k_cv_point points[FESFM_MAX_COMPONENTS];
    double force[FESFM_MAX_COMPONENTS] = {0};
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
static fesfm_status choose(const search *s, int i) {
  cv_component *c = &s->cv->layout.components[i];
  c->side = s->side;
  c->side_count = 0;
  if (!s->cv->requests[i].kind->moves_sides) return FESFM_OK;
  int tangled = 0;
  for (int j = 0; j < s->cv->dims; j++)
    tangled |= s->cv->tangled[j] && cv_marginal_of(s->cv, j) == cv_marginal_of(s->cv, i);
  double least = s->trials && !tangled ? PSEUDO_INVERSE_COST * noise_of(s, i) : INFINITY;
  int best_count = 0, best_end = 0;
  for (int end = 0; end < 2; end++) {
    int whole = 0;
    const int count = collect(s, c, &whole);
    for (c->side_count = count; c->side_count > 0; c->side_count--) {
      const int is_whole = whole && c->side_count == count;
      const int is_tried = is_whole || c->side_count == c->site_size[c->sites - 1] ||
                           ((s->trials || tangled) && c->side_count <= LARGEST_SIDE_PART);
      if (!is_tried || !spares_others(s, i)) continue;
      const double size = (double)c->side_count / s->cv->system->atoms; /* breaks ties */
      const double score =
          s->trials ? noise_of(s, i) * (1 + SIDE_SIZE_COST * size + CUT_SIDE_COST * !is_whole)
                    : size + !is_whole;
      if (!(score < least)) continue;
      least = score;
      best_end = end;
      memcpy(s->best, s->side, (size_t)(best_count = c->side_count) * sizeof *s->side);
    }
    if (end == 0 || !best_end) TRY(cv_reverse(s->cv, i));
  }
  c->side = COPY(&s->cv->memory, int, s->best, best_count);
  c->side_count = best_count;
  return c->side ? FESFM_OK : OUT_OF_MEMORY();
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
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < cv->dims; i++) TRY(choose(&s, i));
  return FESFM_OK;
}
