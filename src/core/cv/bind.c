/* Binds a CV map to the atoms of a system, and evaluates it there. */
#include <string.h>

#include "backend/real_double.h"
#include "base/error.h"
#include "base/random.h"
#include "cv/cv.h"
#include "kernel/mean_force.h"

static fesfm_status find_atoms(const cv_request *request, const fesfm_system *system, int *atoms, float *mobile) {
  const cv_kind *kind = request->kind;
  if (system->box.dimension == 2 && (kind->geometry == GEOMETRY_dihedral || (kind->takes_axis && request->option == 2)))
    return FAIL(FESFM_BAD_INPUT, "CV '%s' needs three dimensions, but the system has 2. Choose a CV in the plane", request->name);
  for (int i = 0; i < kind->atoms; i++) {
    atoms[i] = system_find(system, request->ids[i]);
    if (atoms[i] < 0)
      return FAIL(FESFM_BAD_INPUT, "Atom %lld of CV '%s' does not exist. Give the ID of an existing atom",
                  (long long)request->ids[i], request->name);
    mobile[i] = system->mobile[atoms[i]] ? 1 : 0;
  }
  return FESFM_OK;
}

/* A configuration with no special geometry: the mobile atoms are shaken by a part of the CV's size. */
static void make_probe(const fesfm_cv *cv, double *probe) {
  const fesfm_system *system = cv->system;
  const k_cell cell = k_cell_of(&system->box);
  double size = 0;
  for (int e = 1; e < cv->layout.entries; e++) {
    const vec3 d = k_join(&cell, system->x, cv->layout.atoms[e - 1], cv->layout.atoms[e]);
    const double length = sqrt(v_dot(d, d));
    if (length > 0 && (size == 0 || length < size)) size = length;
  }
  if (size == 0) size = 0.01 * system->box.length[0];
  random_stream stream = random_open(0, RANDOM_PROBE, 0, 0, 0);
  for (int i = 0; i < 3 * system->atoms; i++) {
    const int moves = system->mobile[i / 3] && i % 3 < system->box.dimension;
    probe[i] = system->x[i] + (moves ? 0.15 * size * random_normal(&stream) : 0);
  }
}

static int first_dependent(const fesfm_cv *cv, const double *probe) {
  double s[FESFM_MAX_CVS], norms = 1;
  cv_coordinates(cv, probe, s);
  cv_layout leading = cv->layout;
  for (leading.dims = 1; leading.dims <= cv->dims; leading.dims++) {
    norms *= k_cv_overlap(&leading, leading.dims - 1, leading.dims - 1, cv->gradient);
    if (!(m_determinant(k_cv_gram(&leading, cv->gradient)) > 1e-10 * norms)) return leading.dims - 1;
  }
  return -1;
}

fesfm_status fesfm_cv_bind(fesfm_cv *cv, const fesfm_system *system) {
  enum { MOST = FESFM_MAX_CVS * CV_MAX_ATOMS };
  arena_free(&cv->memory);
  int *atoms = cv->atoms = NEW(&cv->memory, int, MOST);
  float *mobile = cv->mobile = NEW(&cv->memory, float, MOST);
  cv->gradient = NEW(&cv->memory, double, 3 * MOST);
  cv->spare_gradient = NEW(&cv->memory, double, 3 * MOST);
  cv->spare_x = NEW(&cv->memory, double, 3 * system->atoms);
  double *probe = cv->probe = NEW(&cv->memory, double, 3 * system->atoms);
  if (cv->memory.failed) return OUT_OF_MEMORY();

  cv->system = system;
  cv->layout = (cv_layout){.dims = cv->dims, .atoms = atoms, .mobile = mobile};
  for (int i = 0; i < cv->dims; i++) {
    const cv_request *request = &cv->requests[i];
    const int first = cv->layout.entries;
    TRY(find_atoms(request, system, atoms + first, mobile + first));
    cv->layout.components[i] = (cv_component){.geometry = request->kind->geometry, .option = request->option,
                                              .count = request->kind->atoms, .first = first};
    cv->layout.entries += request->kind->atoms;
    cv->charts[i] = (chart){.cosine = request->kind->cosine, .scale = 1};
    memcpy(cv->charts[i].name, request->name, sizeof request->name);
    request->kind->describe(system, request->option, &cv->charts[i]);
  }
  make_probe(cv, probe);
  cv->dependent = first_dependent(cv, probe);
  return cv_choose_sides(cv, NULL);
}

fesfm_status cv_require_independent(const fesfm_cv *cv) {
  if (cv->dependent < 0) return FESFM_OK;
  const cv_component *c = &cv->layout.components[cv->dependent];
  for (int e = c->first; e < c->first + c->count; e++)
    if (cv->layout.mobile[e] > 0)
      return FAIL(FESFM_BAD_INPUT, "CV '%s' depends on the other CVs: it cannot change while they stay fixed. Leave it out",
                  cv->charts[cv->dependent].name);
  return FAIL(FESFM_BAD_INPUT, "CV '%s' is constant, since none of its atoms is in the group. Add them to it",
              cv->charts[cv->dependent].name);
}

void cv_coordinates(const fesfm_cv *cv, const double *x, double *s) {
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_CVS];
  k_cv_evaluate(&cv->layout, &cell, x, cv->gradient, points);
  for (int i = 0; i < cv->layout.dims; i++) s[i] = points[i].s;
}

int cv_feels_shift(const fesfm_cv *cv, int axis) {
  for (int i = 0; i < cv->dims; i++) {
    const cv_component *c = &cv->layout.components[i];
    if (c->geometry == GEOMETRY_position && c->option == axis) return 1;
    for (int e = c->first; e < c->first + c->count; e++)
      if (cv->layout.mobile[e] == 0) return 1;
  }
  return 0;
}

fesfm_status fesfm_cv_evaluate(fesfm_cv *cv, const double *force, double kt, double *values, double *mean_forces) {
  const k_cell cell = k_cell_of(&cv->system->box);
  k_cv_point points[FESFM_MAX_CVS];
  k_cv_evaluate(&cv->layout, &cell, cv->system->x, cv->gradient, points);
  for (int i = 0; i < cv->layout.dims; i++) values[i] = chart_value(&cv->charts[i], points[i].s);
  if (!force) return FESFM_OK;

  TRY(cv_require_independent(cv));
  double slopes[FESFM_MAX_CVS];
  const k_slope u = {force, force, -1 / kt, 0};
  k_mean_force(&cv->layout, &cell, cv->system->x, cv->gradient, points, u, cv->spare_x, cv->spare_gradient, slopes);
  for (int i = 0; i < cv->layout.dims; i++) {
    mean_forces[i] = kt * chart_force(&cv->charts[i], points[i].s, slopes[i]);
    if (!isfinite(mean_forces[i]))
      return FAIL(FESFM_BAD_SYSTEM, "The mean force of CV '%s' is not defined here: the gradients of the CVs are "
                  "parallel, or a force is not finite. Move the atoms off this geometry", cv->charts[i].name);
  }
  return FESFM_OK;
}
