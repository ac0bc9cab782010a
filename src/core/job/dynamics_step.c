/* What a job does in each step of the caller's dynamics, and after each batch of steps. */
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "job/dynamics.h"
#include "tuning/dynamics_checks.h"
#include "tuning/dynamics_schedule.h"

fesfm_part *fesfm_dynamics_part(fesfm_dynamics *d) { return d->part; }

static void read_mean_force(fesfm_dynamics *d, int count, const double *x, const double *force) {
  if (!(d->allowed >> BY_FORCE & 1)) return;
  d->sums.strays = part_side_forces(d->part, count, x, force, d->sums.mean_force);
  for (int a = 0; a < d->goal.dims; a++) d->sums.mean_force[a] /= -d->kt;
}

/* The steps of the last run may serve as neighbours of the next, unless the atoms were moved. */
static void join_runs(fesfm_dynamics *d) {
  recorder *r = &d->recorder;
  int joins = r->count > 0;
  for (int a = 0; a < d->goal.dims && joins; a++)
    joins = fabs(d->part->s[a] - r->states[r->count - 1].s[a]) <= JOINING_SHARE * d->orders.pace[a];
  if (!joins) {
    r->count = r->summed = 0;
    if (d->motion) d->motion->count = 0;
    d->walls.at = (cv_range){{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
  }
  d->recorded_box = d->part->box;
  d->is_new_run = 0;
}

fesfm_status fesfm_dynamics_bias(fesfm_dynamics *d, const fesfm_box *box, const double *x,
                                 double *force, double *virial) {
  step_state *now = &d->state;
  double values[FESFM_MAX_CVS], amounts[FESFM_MAX_CVS];
  TRY(fesfm_part_evaluate(d->part, box, x, values));
  if (d->is_new_run) join_runs(d);
  if (d->forces_early)
    read_mean_force(d, d->ghost_forces ? d->part->locals.count : d->part->locals.owned, x, force);
  memcpy(now->s, d->part->s, sizeof now->s);
  d->energy = bias_energy(&d->bias, d->goal.dims, now->s, now->bias_slope);
  d->wall_energy = walls_energy(&d->walls, d->goal.dims, now->s, now->bias_slope);
  for (int a = 0; a < d->goal.dims; a++) amounts[a] = -d->kt * now->bias_slope[a];
  fesfm_part_push(d->part, amounts, force, virial);
  return FESFM_OK;
}

int fesfm_dynamics_record(fesfm_dynamics *d, const double *x, const fesfm_step *step) {
  step_sums *sums = &d->sums;
  if (!d->forces_early) read_mean_force(d, d->part->locals.owned, x, step->force);
  for (int a = 0; a < d->goal.dims && !d->forces_early && d->part->ranks.rank == 0; a++)
    sums->mean_force[a] =
        d->allowed >> BY_FORCE & 1 ? sums->mean_force[a] - d->state.bias_slope[a] : 0;
  part_metric(d->part, sums->metric);
  for (int k = 0; k < FESFM_MAX_CVS * FESFM_MAX_CVS; k++)
    sums->metric[k / FESFM_MAX_CVS][k % FESFM_MAX_CVS] *= d->kt * d->step_squared;
  if (d->barostat) part_dilation(d->part, &d->recorded_box, sums->dilation);
  sums->atoms = step->atoms;
  sums->kinetic = step->kinetic / d->kt;
  sums->freedom = step->freedom;
  d->recorder.states[d->recorder.count] = d->state;
  d->recorder.sums[d->recorder.count++] = *sums;
  d->recorded_box = d->part->box;
  d->state.work = 0;
  walls_approach(&d->walls, &d->bias.walls, d->goal.dims, d->state.s, d->orders.pace);
  d->steps++;
  if (d->motion) dynamics_note_motion(d);
  return ++d->batch_steps >= d->orders.batch;
}

void fesfm_dynamics_keep_frame(fesfm_dynamics *d, const double *unwrapped) {
  if (dynamics_leads(d))
    trail_offer(&d->trail, (double)d->steps, d->energy, d->state.s, &d->part->box, unwrapped);
}

static double steps_left(const learner *l) {
  const learner_course *c = &l->course;
  const double end = schedule_end(c->steps, c->assessment.error, l->goal->tolerance,
                                  learner_passes(l), c->grown_step);
  return end < 0 ? -1 : fmax(end, c->next_review) - c->steps;
}

fesfm_status dynamics_share_orders(fesfm_dynamics *d, fesfm_status status, int renewed) {
  const learner *l = &d->learner;
  if (dynamics_leads(d)) d->orders = (orders){.status = status};
  if (dynamics_leads(d) && status == FESFM_OK) {
    d->orders =
        (orders){.renewed = renewed,
                 .converged = d->converged,
                 .batch = (int)clamp(l->course.next_renewal - l->course.steps, 1, MOST_BATCH),
                 .samples = learner_samples(l),
                 .error = l->course.assessment.error,
                 .passes = learner_passes(l),
                 .steps_left = steps_left(l),
                 .frame_stride = d->trail.stride};
    memcpy(d->orders.pace, l->plan.pace, sizeof l->plan.pace);
  }
  comm_broadcast(&d->everyone, 0, &d->orders, sizeof d->orders);
  if (d->orders.renewed) comm_broadcast(&d->everyone, 0, &d->bias, sizeof d->bias);
  if (d->orders.status == FESFM_OK) return FESFM_OK;
  char message[1024];
  snprintf(message, sizeof message, "%s", fesfm_last_error());
  comm_broadcast(&d->everyone, 0, message, sizeof message);
  return FAIL(d->orders.status, "%s", message);
}

static fesfm_status review_errors(learner *l, history *past, int *converged) {
  surface f = {0};
  fit_plan plan;
  run_statistics found;
  fesfm_status status = learner_surface(l, &f, &plan, &found);
  if (status == FESFM_OK)
    status = history_note(past, l->course.steps, found.assessment.error, &f, 1);
  arena_free(&f.memory);
  TRY(status);
  learner_adopt(l, &plan, &found.assessment);
  *converged = checks_pass(&found, &f);
  l->course.next_review = schedule_review(l->course.steps, learner_renewal_cost(l),
                                          found.assessment.error, found.tolerance);
  return FESFM_OK;
}

/* Takes in a batch, and reviews the errors and renews the bias if the time for each has come. */
static fesfm_status learn(fesfm_dynamics *d, int length, int *renewed) {
  learner *l = &d->learner;
  learner_course *c = &l->course;
  c->steps = (double)d->steps;
  TRY(learner_take(l, length, d->batch));
  d->converged = 0;
  *renewed = c->steps >= c->next_renewal;
  if (!*renewed) return FESFM_OK;
  if (c->steps >= c->next_review && learner_samples(l) >= 2 * FIRST_STEPS)
    TRY(review_errors(l, &d->measured.history, &d->converged));
  c->next_renewal = schedule_renewal(c->steps, d->bias.ready ? learner_renewal_cost(l) : 0);
  return learner_renew(l, &d->bias);
}

/* An estimator that is not valid in one run or one partition is left out of the job. */
static void restrict_estimators(fesfm_dynamics *d) {
  double forbidden[ESTIMATORS];
  for (int e = 0; e < ESTIMATORS; e++) forbidden[e] = !(d->allowed >> e & 1);
  comm_max(&d->trajectories, forbidden, ESTIMATORS);
  for (int e = 0; e < ESTIMATORS; e++) d->learner.allowed &= ~((forbidden[e] > 0) << e);
  d->knows_estimators = 1;
}

fesfm_status fesfm_dynamics_update(fesfm_dynamics *d) {
  ONE_BLAS_THREAD;
  const int length = d->orders.batch, dims = d->goal.dims;
  const size_t size = (size_t)length * d->goal.trajectories * sizeof *d->batch;
  double slope[FESFM_MAX_CVS];
  const double before = bias_energy(&d->bias, dims, d->state.s, slope);
  const int had_bias = d->bias.ready;
  memset(d->batch, 0, size);
  recorder_drain(&d->recorder, &d->part->ranks, d->goal.transforms, dims,
                 d->batch + d->trajectories.rank * length);
  comm_merge(&d->trajectories, d->batch, size);
  if (!d->knows_estimators) restrict_estimators(d);
  dynamics_pool_means(d);
  d->batch_steps = 0;
  int renewed = 0;
  const fesfm_status status = dynamics_leads(d) ? learn(d, length, &renewed) : FESFM_OK;
  TRY(dynamics_share_orders(d, status, renewed));
  if (had_bias) d->state.work += bias_energy(&d->bias, dims, d->state.s, slope) - before;
  return FESFM_OK;
}

fesfm_dynamics_status fesfm_dynamics_status_of(const fesfm_dynamics *d) {
  const orders *o = &d->orders;
  fesfm_dynamics_status out = {.steps = d->steps,
                               .samples = o->samples,
                               .error = o->error,
                               .passes = o->passes,
                               .steps_left = o->steps_left,
                               .energy = d->kt * (d->energy + d->wall_energy),
                               .converged = o->converged,
                               .wants_kinetic = d->steps % THERMOMETER_STEPS == 0};
  /* Before a round trip, the bias is not normalised against all basins. */
  int counts = o->passes >= 2 || !d->goal.target.flattens;
  for (int a = 0; a < d->goal.dims; a++) {
    const cv_transform *c = &d->goal.transforms[a];
    out.approaching |= d->walls.at.low[a] < d->bias.walls.at.low[a] ||
                       d->walls.at.high[a] > d->bias.walls.at.high[a];
    counts &= c->periodic || (d->state.s[a] >= c->low && d->state.s[a] <= c->high);
  }
  out.weight = counts ? exp(d->energy) : 0;
  out.wants_frame = counts && d->options.job.frames > 0 && d->trajectories.rank == 0 &&
                    fmod((double)d->steps, o->frame_stride) == 0;
  return out;
}

double fesfm_dynamics_free_energy(const fesfm_dynamics *d) {
  return d->kt * bias_free_energy(&d->bias, d->goal.transforms, d->goal.dims, d->state.s);
}
