#include "target/target.h"

#include <stdio.h>

#include "base/error.h"
#include "tuning/parameters.h"

static fesfm_status quieten_mean_force(const reduced_potential *u, fesfm_cv *cv) {
  SCRATCH(scratch);
  const size_t n = 3 * (size_t)u->system->atoms;
  double *x = NEW(&scratch, double, (SIDE_PROBES * n)),
         *gradients = NEW(&scratch, double, (SIDE_PROBES * n));
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int k = 0; k < SIDE_PROBES; k++) potential_probe(u, k, 1, x + k * n, gradients + k * n);
  return cv_choose_sides(cv, &(cv_trials){SIDE_PROBES, x, gradients});
}

/* Makes the CVs that are lengths come out in the caller's units. */
static void scale_transforms(fesfm_cv *cv, const reduction *units, const char *length_unit) {
  for (int i = 0; i < cv->dims; i++) {
    cv_transform *c = &cv->transforms[i];
    const cv_component *component = &cv->layout.components[i];
    if (c->unit[0]) continue;
    snprintf(c->unit, sizeof c->unit, "%s", length_unit);
    c->scale = units->length;
    if (component->kernel == CV_position) c->offset = units->origin[component->variant];
  }
}

static fesfm_status pin_centroid(const fesfm_cv *cv, const int *shifts, int *pinned) {
  for (int a = 0; a < 3; a++) {
    const int felt = cv_feels_shift(cv, a);
    pinned[a] = shifts[a] && !felt;
    int held = 0;
    for (int i = 0; i < cv->dims; i++)
      held |= (felt >> i & 1) && cv->transforms[i].confined == CONFINED_BOTH;
    if (shifts[a] && felt && !held && !cv->system->box.periodic[a])
      return FAIL(
          FESFM_BAD_SYSTEM,
          "Nothing holds the atoms along %c, and a CV changes when they drift, so it has no "
          "distribution. Add a range, a restraint or a wall, or choose a CV within the molecule",
          'x' + a);
  }
  return FESFM_OK;
}

fesfm_status target_init(target_system *target, const fesfm_system *system, const fesfm_cv *cv,
                         const fesfm_job_options *options) {
  reduced_potential *u = &target->potential;
  if (system->has_bodies)
    return FAIL(FESFM_BAD_INPUT, "Walkers cannot move rigid bodies. Use constraints");
  target->temperature = options->temperature;
  TRY(potential_init(u, system, options, &target->memory));
  TRY(system_rescale(system, u->units.origin, u->units.length, &target->system));
  u->system = target->system;
  TRY(system_meet_constraints(target->system));

  TRY(cv_copy(cv, &target->cv));
  TRY(fesfm_cv_bind(target->cv, target->system));
  TRY(cv_require_independent(target->cv));
  target->cv->layout.grain = 1;
  target->cv->layout.steps_singly = 0;
  scale_transforms(target->cv, &u->units, options->length_unit);
  TRY(cv_confine(target->cv, options->range));
  cv_cut_seams(target->cv);
  TRY(quieten_mean_force(u, target->cv));

  TRY(potential_check_gradient(u));
  TRY(symmetry_find(u, &target->symmetry));
  TRY(pin_centroid(target->cv, target->symmetry.shifts, target->pinned));
  return torsions_find(u, &target->cv->layout, &target->memory, &target->torsions);
}

void target_free(target_system *target) {
  fesfm_cv_free(target->cv);
  fesfm_system_free(target->system);
  arena_free(&target->memory);
}
