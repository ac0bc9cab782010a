/* Binds a CV map to the atoms of a system, and evaluates it there. */
#include "backend/real_double.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/random.h"
#include "cv/shell_host.h"
#include "kernel/mean_force.h"

/* About the least distance within the CVs. */
static double size_of(const fesfm_cv *cv) {
  const fesfm_system *system = cv->system;
  const k_cell cell = k_cell_of(&system->box);
  double size = 0;
  for (int e = 1; e < cv->layout.entries; e++) {
    const vec3 d = k_join(&cell, system->x, cv->layout.atoms[e - 1], cv->layout.atoms[e]);
    const double length = sqrt(v_dot(d, d));
    if (length > 0 && (size == 0 || length < size)) size = length;
  }
  for (int i = 0; i < cv_members(cv); i++) { /* a network may saturate */
    const cv_network *net = cv_member(cv, i)->network;
    if (net && net->scale < 1e20 && (size == 0 || net->scale < size)) size = net->scale;
  }
  return size > 0 ? size : 0.01 * system->box.length[0];
}

/* A configuration with no special geometry: the mobile atoms are shaken by a part of that size. */
static void make_probe(const fesfm_system *system, double size, double *probe) {
  random_stream stream = random_open(0, RANDOM_PROBE, 0, 0, 0);
  for (int i = 0; i < 3 * system->atoms; i++) {
    const int moves = system->mobile[i / 3] && i % 3 < system->box.dimension;
    probe[i] = system->x[i] + (moves ? 0.15 * size * random_normal(&stream) : 0);
  }
}

/* Whether a component's gradient cancels within the bodies. */
static int is_held(const fesfm_cv *cv, int i) {
  const cv_component *c = &cv->layout.components[i];
  return !(k_cv_overlap(&cv->layout, i, i, cv->gradient) >
           1e-14 * v_squares(cv->gradient + 3 * c->first, c->count));
}

/* The first that FESFM cannot move by itself, since the caller gives it or it has no atoms; or -1.
 */
static int first_foreign(const fesfm_cv *cv) {
  for (int i = 0; i < cv_members(cv); i++) {
    const cv_operands operands = cv_member_request(cv, i)->kind->operands;
    if (operands == OF_CALLER || (i < cv->dims && cv_member(cv, i)->count == 0)) return i;
  }
  return -1;
}

static int first_dependent(const fesfm_cv *cv, const double *probe) {
  double s[FESFM_MAX_COMPONENTS] = {0}, sum = 0, norms = 1;
  cv_coordinates(cv, probe, s);
  for (int i = 0; i < cv->dims; i++) sum += s[i];
  if (first_foreign(cv) >= 0 || (cv->term_count && !isfinite(sum))) return -1;
  for (int i = 0; i < cv->dims; i++) {
    const int first = cv_marginal_of(cv, i);
    norms = (i > first ? norms : 1) * k_cv_overlap(&cv->layout, i, i, cv->gradient);
    const k_marginal leading = k_cv_some(&cv->layout, first, i + 1 - first);
    if (!(m_determinant(k_cv_gram(&cv->layout, leading, cv->gradient)) > 1e-10 * norms) ||
        is_held(cv, i))
      return i;
  }
  return -1;
}

fesfm_status fesfm_cv_bind(fesfm_cv *cv, const fesfm_system *system) {
  shell_host_release(&cv->hosts);
  arena_free(&cv->memory);
  cv->system = system;
  cv->warnings[0] = 0;
  if (cv->awaits_link)
    return FAIL(
        FESFM_BAD_INPUT,
        "A formula names computes or variables, which only LAMMPS can supply. Use compute cv");
  TRY(cv_list_entries(cv));
  for (int i = 0; i < cv->dims; i++) {
    const cv_request *request = &cv->requests[i];
    cv->transforms[i] = cv_kind_describe(request->kind, system, &cv->layout.components[i]);
    memcpy(cv->transforms[i].name, request->name, sizeof request->name);
  }
  cv->gradient = NEW(&cv->memory, double, cv->layout.room);
  cv->spare_gradient = NEW(&cv->memory, double, cv->layout.room);
  cv->spare_x = NEW(&cv->memory, double, 3 * system->atoms);
  cv->probe = NEW(&cv->memory, double, 3 * system->atoms);
  if (cv->memory.failed) return OUT_OF_MEMORY();
  TRY(cv_bind_formulas(cv));
  const double size = size_of(cv);
  cv->layout.grain = GRAIN_SHARE * size;
  cv->layout.steps_singly = cv->layout.entries <= SINGLY_STEPPED_ATOMS;
  make_probe(system, size, cv->probe);
  cv->dependent = first_dependent(cv, cv->probe);
  return first_foreign(cv) < 0 ? cv_choose_sides(cv, NULL) : FESFM_OK;
}

/* The pseudo-inverse takes the Laplacians of all components of a marginal. */
static fesfm_status require_untangled(const fesfm_cv *cv) {
  int projects[MAX_MARGINALS] = {0};
  for (int i = 0; i < cv->dims; i++)
    projects[cv_marginal_of(cv, i)] |= cv->layout.components[i].side_count == 0;
  for (int i = 0; i < cv->dims; i++)
    if (cv->tangled[i] && projects[cv_marginal_of(cv, i)])
      return FAIL(FESFM_BAD_INPUT,
                  "CV '%s' has no mean force: its atoms or groups overlap, or are rigidly bound to "
                  "each other. Choose separate ones, or give those bonds force constants",
                  cv->transforms[i].name);
  return FESFM_OK;
}

fesfm_status cv_require_finite(const fesfm_cv *cv, int component, double value, double slopes) {
  const cv_component *c = &cv->layout.components[component];
  if (isfinite(value + slopes) || !(c->formula.count || c->shell.form)) return FESFM_OK;
  return FAIL(
      FESFM_BAD_INPUT, "%s '%s' is not finite here. %s", isfinite(value) ? "The slope of CV" : "CV",
      cv->requests[component].name,
      c->formula.count
          ? "Keep its formula from dividing by 0, and from a root or a logarithm of 0 or less"
          : "The coordinates have blown up, or its neighbor list has run out of memory");
}

/* Where the system now is. */
static fesfm_status evaluate_finite(const fesfm_cv *cv, int with_slopes, k_cv_point *points) {
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_evaluate(&cv->layout, &cell, cv->system->x, cv->gradient, points);
  for (int i = 0; i < cv->layout.dims; i++)
    TRY(cv_require_finite(cv, i, points[i].s,
                          with_slopes ? k_cv_overlap(&cv->layout, i, i, cv->gradient) : 0));
  return FESFM_OK;
}

static fesfm_status refuse_foreign(const fesfm_cv *cv) {
  return FAIL(
      FESFM_BAD_INPUT,
      "CV '%s' is no function of the coordinates that FESFM knows, so it has no mean force, and "
      "walkers cannot use it. Use it inside your own dynamics, without 'prior'",
      cv_member_request(cv, first_foreign(cv))->name);
}

fesfm_status cv_require_independent(const fesfm_cv *cv) {
  k_cv_point points[FESFM_MAX_COMPONENTS];
  if (first_foreign(cv) >= 0) return refuse_foreign(cv);
  int has_formulas = 0;
  for (int i = 0; i < cv->dims; i++) has_formulas |= cv->formulas[i].count > 0;
  if (has_formulas) TRY(evaluate_finite(cv, 1, points));
  if (cv->dependent < 0) return require_untangled(cv);
  const cv_component *c = &cv->layout.components[cv->dependent];
  double s[FESFM_MAX_COMPONENTS];
  cv_coordinates(cv, cv->probe, s);
  if (c->network && !(k_cv_overlap(&cv->layout, cv->dependent, cv->dependent, cv->gradient) > 0))
    return FAIL(FESFM_BAD_INPUT,
                "The gradient of CV '%s' vanishes, so it is constant. Check its coefficients, and "
                "that its atoms can move",
                cv->transforms[cv->dependent].name);
  if (cv->tangled[cv->dependent]) TRY(require_untangled(cv));
  for (int e = c->first; e < c->first + c->count; e++)
    if (cv->mobility[e] > 0 && cv->dependent == cv_marginal_of(cv, cv->dependent))
      return FAIL(FESFM_BAD_INPUT,
                  "CV '%s' is constant: constraints hold it, or its atoms are too far apart to "
                  "count. Choose another",
                  cv->transforms[cv->dependent].name);
    else if (cv->mobility[e] > 0)
      return FAIL(
          FESFM_BAD_INPUT,
          "CV '%s' depends on the other CVs: it cannot change while they stay fixed. Leave it out",
          cv->transforms[cv->dependent].name);
  return FAIL(FESFM_BAD_INPUT,
              "CV '%s' is constant, since none of its atoms is in the group. Add them to it",
              cv->transforms[cv->dependent].name);
}

void cv_coordinates(const fesfm_cv *cv, const double *x, double *s) {
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_COMPONENTS];
  k_cv_evaluate(&cv->layout, &cell, x, cv->gradient, points);
  for (int i = 0; i < cv->layout.dims; i++) s[i] = points[i].s;
}

int cv_feels_shift(const fesfm_cv *cv, int axis) {
  int felt = 0;
  double s[FESFM_MAX_COMPONENTS];
  cv_coordinates(cv, cv->probe, s);
  for (int i = 0; i < cv->dims; i++) {
    const cv_component *c = &cv->layout.components[i];
    double sum = 0, size = 0;
    for (int e = c->first; e < c->first + c->count; e++) {
      sum += cv->mobility[e] > 0 ? cv->gradient[3 * e + axis] : 0;
      size += fabs(cv->gradient[3 * e + axis]);
    }
    felt |= (fabs(sum) > 1e-6 * size) << i;
  }
  return felt;
}

fesfm_status fesfm_cv_evaluate(fesfm_cv *cv, const double *force, double kt, double *values,
                               double *mean_forces) {
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_COMPONENTS];
  if (fesfm_cv_ingredients(cv) & FESFM_OF_CALLER) return refuse_foreign(cv);
  TRY(evaluate_finite(cv, 0, points));
  for (int i = 0; i < cv->layout.dims; i++)
    values[i] = transform_value(&cv->transforms[i], points[i].s);
  if (!force) return FESFM_OK;

  TRY(cv_require_independent(cv));
  double slopes[FESFM_MAX_COMPONENTS];
  const k_slope u = {force, force, -1 / kt, 0};
  k_mean_force(&cv->layout, &cell, cv->system->x, cv->gradient, points, u, cv->spare_x,
               cv->spare_gradient, slopes);
  for (int i = 0; i < cv->layout.dims; i++) {
    mean_forces[i] = kt * transform_force(&cv->transforms[i], points[i].s, slopes[i]);
    if (!isfinite(mean_forces[i]))
      return FAIL(FESFM_BAD_SYSTEM,
                  "The mean force of CV '%s' is not defined here: a gradient vanishes, two are "
                  "parallel, or a force is not finite. Move the atoms off this geometry",
                  cv->transforms[i].name);
  }
  return FESFM_OK;
}
