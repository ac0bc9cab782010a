/* Makes a job inside the caller's dynamics, and fits it to each run. */
#include "job/dynamics.h"

#include <stdlib.h>
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/log.h"
#include "base/numeric.h"

static fesfm_status require_movable(const fesfm_cv *cv, const fesfm_run *run, int i) {
  const fesfm_system *system = run->system;
  const cv_component *c = &cv->layout.components[i];
  int mobile = 0;
  for (const int *atom = cv->atoms + c->first; atom < cv->atoms + c->first + c->count; atom++) {
    mobile |= system->mobile[*atom];
    if (system->mobile[*atom] && run->traits[*atom] & FESFM_UNBIASED)
      return FAIL(FESFM_BAD_INPUT,
                  "The group of the fix cannot move CV '%s': its atom %lld is not in it. Use group "
                  "all",
                  cv->transforms[i].name, (long long)system->ids[*atom]);
  }
  if (c->count == 0 && !(run->barostat && fesfm_cv_ingredients(cv) & FESFM_OF_VOLUME))
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' is constant: it has no atoms, and no barostat changes it. Add one, such "
                "as fix npt, or choose another CV",
                cv->transforms[i].name);
  if (!mobile && c->count > 0)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' is constant, since no integrator moves any of its atoms. Add them to the "
                "group of one",
                cv->transforms[i].name);
  if (cv_jumps_at_faces(cv, i))
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' jumps when its atom crosses a tilted face of the box, so it cannot be "
                "biased. Turn the box so that this axis has no tilt, or add a prior",
                cv->transforms[i].name);
  return FESFM_OK;
}

/* Whether the gradient is the same on all atoms of each rigid cluster that it touches. Then the
 * constraints do not change the mass of the CV. `counts` has a zero for each atom. */
static int moves_clusters_whole(const fesfm_cv *cv, const cv_component *c, int *counts) {
  int is_whole = 1;
  for (int k = 0, first = c->first; k < int_max(c->sites, 1); k++) {
    const int end = first + (c->sites ? c->site_size[k] : c->count);
    for (int e = first; e < end; e++) counts[cv->bodies[e]]++;
    for (int e = first; e < end; e++)
      is_whole &= cv->mobility[e] == 0 || cv->mobility[e] == 1 ||
                  (c->sites && (float)counts[cv->bodies[e]] * cv->mobility[e] > 0.99F);
    for (; first < end; first++) counts[cv->bodies[first]] = 0;
  }
  return is_whole;
}

static fesfm_status choose_estimators(fesfm_dynamics *d, const fesfm_run *run) {
  SCRATCH(scratch);
  const fesfm_cv *cv = d->cv;
  int *counts = NEW(&scratch, int, run->system->atoms), force = 1, momentum = 1;
  if (!counts) return OUT_OF_MEMORY();
  for (const cv_component *c = cv->layout.components; c < cv->layout.components + cv->dims; c++) {
    force &= c->side_count > 0;
    for (int k = 0; k < c->side_count; k++)
      force &= !(run->traits[c->side[k]] & FESFM_HIDDEN_FORCE);
    momentum &= c->count > 0;
    for (const int *atom = cv->atoms + c->first; atom < cv->atoms + c->first + c->count; atom++)
      momentum &= !(run->system->mobile[*atom] && run->traits[*atom] & FESFM_NOT_NEWTONIAN);
  }
  for (int i = 0; i < cv_members(cv); i++)
    momentum &=
        cv_member(cv, i)->formula.count || moves_clusters_whole(cv, cv_member(cv, i), counts);
  d->part->wants_sides = force;
  d->allowed = 1 << BY_SCORE | momentum << BY_MOMENTUM | force << BY_FORCE;
  return FESFM_OK;
}

static fesfm_status bind_run(fesfm_dynamics *d, const fesfm_run *run) {
  fesfm_part_free(d->part);
  fesfm_cv_free(d->cv);
  d->cv = NULL;
  d->part = NULL;
  TRY(cv_copy(run->cv, &d->cv));
  TRY(fesfm_cv_bind(d->cv, run->system));
  for (int i = 0; i < d->cv->dims; i++) TRY(require_movable(d->cv, run, i));
  if (d->cv->dependent >= 0 && !d->cv->tangled[d->cv->dependent])
    TRY(cv_require_independent(d->cv));
  d->forces_early = run->forces_early;
  d->ghost_forces = run->ghost_forces;
  d->barostat = run->barostat;
  d->step_squared = run->step_squared;
  d->is_new_run = 1;
  d->sums = (step_sums){0};
  d->knows_estimators = 0;
  TRY(fesfm_part_create(d->cv, run->unwrapped, &d->options.ranks, &d->part));
  d->part->scales = 1;
  return choose_estimators(d, run);
}

/* The CVs keep the limits that they had in the first box of the job. */
static void adopt_goal(fesfm_dynamics *d) {
  for (int i = 0; i < d->goal.dims; i++) {
    cv_set_transform(d->cv, i, &d->goal.transforms[i]);
    d->cv->layout.components[i].shell.cutoff = d->cutoffs[i];
  }
  for (cv_component *c = d->cv->term_components; c < d->cv->term_components + d->cv->term_count;
       c++)
    if (c->shell.follows_box) c->shell.cutoff = d->cutoffs[FESFM_MAX_CVS];
}

static fesfm_status set_goal(fesfm_dynamics *d, const fesfm_run *run) {
  const fesfm_job_options *o = &d->options.job;
  dynamics_goal *goal = &d->goal;
  *goal = (dynamics_goal){.dims = d->cv->dims,
                          .atoms = run->system->atoms,
                          .trajectories = d->trajectories.ranks,
                          .bins = o->bins,
                          .tolerance = o->tolerance};
  int has_range = 0;
  d->cutoffs[FESFM_MAX_CVS] = fmin(box_half(&run->system->box), FARTHEST_CUTOFF);
  for (int i = 0; i < goal->dims; i++) {
    cv_transform *c = &d->cv->transforms[i];
    if (c->cut && run->barostat) c->high *= BAROSTAT_ROOM;
    if (!c->unit[0]) snprintf(c->unit, sizeof c->unit, "%s", o->length_unit);
    if (d->cv->requests[i].kind->operands == OF_BOX)
      snprintf(c->unit, sizeof c->unit, "%s^%d", o->length_unit, run->system->box.dimension);
    if (d->cv->requests[i].kind->operands == OF_CALLER && !d->cv->requests[i].text)
      snprintf(c->unit, sizeof c->unit, "%s", o->energy_unit);
    goal->transforms[i] = *c;
    d->cutoffs[i] = d->cv->layout.components[i].shell.cutoff;
    has_range |= cv_range_is_given(o->range[i]);
  }
  TRY(cv_confine(d->cv, o->range));
  memcpy(d->cv_warnings, d->cv->warnings, sizeof d->cv_warnings);
  for (int i = 0; i < goal->dims; i++) {
    const cv_transform *c = &d->cv->transforms[i];
    goal->shown[i] = *c;
    if (c->period == 0 || c->high - c->low < (1 - LEAST_GAP) * c->period) goal->transforms[i] = *c;
  }
  goal->height = d->options.height > 0 ? d->options.height
                 : o->unflattened      ? RELEVANT_KT
                 : has_range           ? RANGE_HEIGHT
                                       : OWN_HEIGHT(goal->dims);
  goal->target = (bias_target){goal->height + HEIGHT_MARGIN, has_range ? 0 : TAIL_POWER(goal->dims),
                               !o->unflattened};
  return FESFM_OK;
}

static fesfm_status start_learner(fesfm_dynamics *d, const void *state, int64_t size) {
  int lanes = MOST_LANES;
  while (lanes > d->goal.trajectories) lanes /= 2;
  TRY(trail_init(&d->trail, d->options.job.frames, d->goal.atoms, &d->memory));
  TRY(size > 0 ? dynamics_load(d, state, size) : learner_init(&d->learner, &d->goal, lanes));
  return learner_renew(&d->learner, &d->bias);
}

static void log_start(const fesfm_dynamics *d) {
  const fesfm_job_options *o = &d->options.job;
  if (d->steps > 0)
    log_line(logger_of(o), "going on from the saved job, after step %lld", (long long)d->steps);
  log_line(logger_of(o),
           "inside this run's dynamics, up to %g kT above the minimum; estimators: score "
           "matching%s%s",
           d->goal.height, d->allowed >> BY_MOMENTUM & 1 ? ", momentum" : "",
           d->allowed >> BY_FORCE & 1 ? ", mean force" : "");
  for (int i = 0; i < d->goal.dims && d->barostat; i++)
    if (cv_wraps_with_box(d->cv, &d->cv->layout.components[i]) && d->goal.transforms[i].periodic)
      log_line(logger_of(o), "CV '%s' is scaled with the box, to run from %g to %g",
               d->goal.transforms[i].name, d->goal.transforms[i].low, d->goal.transforms[i].high);
}

static fesfm_status set_up(fesfm_dynamics *d, const fesfm_run *run, const void *state,
                           int64_t size) {
  const fesfm_job_options *o = &d->options.job;
  d->kt = o->boltzmann * o->temperature;
  d->notes = model_notes_make(o, NO_PRIOR);
  d->everyone = comm_make(&o->team, 0);
  d->trajectories = comm_make(&o->team, 1);
  d->identity = identity_of_dynamics(&d->options, run);
  TRY(identity_require_shared(&d->identity, &o->team));
  TRY(bind_run(d, run));
  TRY(set_goal(d, run));
  d->batch = NEW(&d->memory, observation, MOST_BATCH * d->goal.trajectories);
  if (!d->batch) return OUT_OF_MEMORY();
  TRY(dynamics_share_orders(d, dynamics_leads(d) ? start_learner(d, state, size) : FESFM_OK, 1));
  comm_broadcast(&d->everyone, 0, &d->goal, sizeof d->goal);
  comm_broadcast(&d->everyone, 0, d->cutoffs, sizeof d->cutoffs);
  comm_broadcast(&d->everyone, 0, &d->steps, sizeof d->steps);
  adopt_goal(d);
  log_start(d);
  return dynamics_begin_means(d, run);
}

fesfm_status fesfm_dynamics_check_cv(const fesfm_cv *cv) {
  if (cv->dims <= FESFM_MAX_CVS) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "There are %d CVs, and your own dynamics take up to %d. Use fewer, or add a prior, "
              "such as 'prior temper Thigh': walkers take up to %d",
              cv->dims, FESFM_MAX_CVS, FESFM_MAX_COMPONENTS);
}

fesfm_status fesfm_dynamics_create(const fesfm_dynamics_options *options, const fesfm_run *run,
                                   const void *state, int64_t size, fesfm_dynamics **dynamics) {
  TRY(fesfm_dynamics_check_cv(run->cv));
  TRY(fesfm_job_check_options(&options->job, run->cv));
  gsl_never_abort();
  ONE_BLAS_THREAD;
  fesfm_dynamics *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  made->options = *options;
  const fesfm_status status = set_up(made, run, state, size);
  if (status == FESFM_OK) *dynamics = made;
  else fesfm_dynamics_free(made);
  return status;
}

const char *fesfm_dynamics_difference(const fesfm_dynamics *d, const fesfm_run *run) {
  const identity now = identity_of_dynamics(&d->options, run);
  return identity_difference(&d->identity, &now);
}

fesfm_status fesfm_dynamics_begin(fesfm_dynamics *d, const fesfm_run *run) {
  TRY(bind_run(d, run));
  adopt_goal(d);
  return dynamics_begin_means(d, run);
}

void fesfm_dynamics_free(fesfm_dynamics *d) {
  if (!d) return;
  measurements_free(&d->measured);
  learner_free(&d->learner);
  fesfm_part_free(d->part);
  fesfm_cv_free(d->cv);
  arena_free(&d->memory);
  free(d);
}
