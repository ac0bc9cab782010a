/* The standard binding free energy in the model's units, and the reasons to doubt it. */
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "model/view.h"
#include "surface/binding.h"

#define MOLECULES_PER_CUBIC_METRE 6.02214076e26 /* at 1 mol/L */

/* In metres; 0 for a unit that has no size. */
static double length_of(const char *unit) {
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"Angstrom", 1e-10}, {"nm", 1e-9}, {"um", 1e-6},
               {"cm", 1e-2},        {"m", 1},     {"Bohr", 5.29177210903e-11}};
  for (size_t k = 0; k < sizeof units / sizeof *units; k++)
    if (strcmp(unit, units[k].name) == 0) return units[k].metres;
  return 0;
}

static fesfm_status require_distance(const fesfm_surface *s) {
  const cv_transform *c = s->transforms[0];
  if (s->dims > 1)
    return FAIL(
        FESFM_BAD_INPUT,
        "A binding free energy needs one CV, and the surface has %d. Keep only the distance",
        s->dims);
  if (c->jacobian != JACOBIAN_SPHERE && c->jacobian != JACOBIAN_CIRCLE)
    return FAIL(FESFM_BAD_INPUT,
                "A binding free energy needs the distance of the two partners, and the CV is '%s'. "
                "Use a model of 'distance i j'",
                c->name);
  return FESFM_OK;
}

static fesfm_status choose_volume(const cv_transform *c, double given, double *volume) {
  if (!(given >= 0 && isfinite(given)))
    return FAIL(FESFM_BAD_INPUT, "The standard volume is %g. Give a positive number", given);
  *volume = given;
  if (given > 0) return FESFM_OK;
  if (c->jacobian == JACOBIAN_CIRCLE)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' is a distance in a plane, where 1 mol/L has no meaning. Give "
                "standard_volume, as the area for each molecule in %s^2",
                c->name, c->unit);
  if (length_of(c->unit) == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The length %s has no size, so 1 mol/L has no meaning. Give standard_volume in "
                "%s^3: for 1 mol/L it is 1660.54 / (%s in Angstrom)^3",
                c->unit, c->unit, c->unit);
  *volume = 1 / (MOLECULES_PER_CUBIC_METRE * pow(length_of(c->unit), 3));
  return FESFM_OK;
}

static void warn(const fesfm_surface *s, const binding *found, char *text, size_t size) {
  const surface *f = &s->model->surface;
  if (!found->is_plateau)
    words_append(text, size,
                 "The unbound region is no plateau: the potential of mean force changes by %.2g +- "
                 "%.2g kT within it, so the binding free energy depends on its ends. Choose one "
                 "further out, in a larger box if need be.\n",
                 found->unevenness, found->unevenness_error);
  if (!isnan(found->cut_at))
    words_append(text, size,
                 "The samples end at the distance %.4g, inside the bound state, so the binding "
                 "comes out too weak. Run longer, with a range that holds the whole well.\n",
                 found->cut_at);
  else view_warn_of_shortfall(found->standard.shortfall, text, size);
  for (int a = 0; a < f->dims; a++)
    if (a != view_cv(s, 0) && f->transforms[a].confined)
      words_append(text, size,
                   "CV %d has a range, and the binding free energy is that within it. Correct "
                   "for this restraint, or run without it.\n",
                   a + 1);
}

fesfm_status fesfm_surface_binding(const fesfm_surface *s, const double *bound,
                                   const double *unbound, double standard_volume,
                                   fesfm_answer *answer) {
  binding_request request = {
      s->request.progress, view_cv(s, 0), {bound[0], bound[1]}, {unbound[0], unbound[1]}, 0};
  binding found;
  TRY(require_distance(s));
  TRY(choose_volume(s->transforms[0], standard_volume, &request.standard_volume));
  TRY(binding_find(&s->model->surface, &request, &found));
  const double kt = s->model->notes.kt;
  *answer = (fesfm_answer){kt * found.standard.gap, kt * found.standard.error, ""};
  warn(s, &found, answer->warnings, sizeof answer->warnings);
  return FESFM_OK;
}
