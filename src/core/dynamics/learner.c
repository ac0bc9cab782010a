#include "dynamics/learner.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

fesfm_status learner_init(learner *l, const dynamics_goal *goal, int lanes) {
  l->goal = goal;
  l->allowed = (1 << ESTIMATORS) - 1;
  l->course = (learner_course){.next_renewal = PACE_STEPS,
                               .assessment = {.error = INFINITY, .weak_share = 1}};
  l->plan = (fit_plan){.knots = FIRST_KNOTS(goal->dims)};
  l->counters = arena_alloc(&l->memory, (size_t)goal->trajectories, sizeof *l->counters);
  return l->counters ? histogram_init(&l->histogram, goal->dims, lanes) : OUT_OF_MEMORY();
}

void learner_free(learner *l) {
  arena_free(&l->histogram.memory);
  arena_free(&l->memory);
}

double learner_samples(const learner *l) { return histogram_notes(&l->histogram, 0).samples; }

double learner_passes(const learner *l) {
  double fewest = INFINITY;
  for (int a = 0; a < l->goal->dims; a++) fewest = fmin(fewest, l->course.passes[a]);
  return fewest;
}

static fesfm_status require_sound(const learner *l, const observation *o) {
  if (o->atoms != l->goal->atoms)
    return FAIL(
        FESFM_BAD_SYSTEM,
        "The number of atoms has changed from %d to %.0f, and the surface is that of a fixed "
        "number. Remove what adds or deletes atoms; if they were lost, add walls or use a "
        "shorter time step",
        l->goal->atoms, o->atoms);
  for (int a = 0; a < l->goal->dims; a++) {
    double sum = o->sample.s[a] + o->moved[a] + o->thermal[a];
    for (int e = 0; e < ESTIMATORS; e++) sum += o->sample.slopes[e][a];
    if (!(fabs(sum) < 1e100))
      return FAIL(FESFM_BAD_SYSTEM,
                  "CV '%s' or its force is not finite, so the dynamics has blown up. Use a shorter "
                  "time step, a narrower range or a lower height",
                  l->goal->transforms[a].name);
  }
  return FESFM_OK;
}

/* The pace is the thermal one, unless the atoms move by other laws and faster. */
static fesfm_status measure_pace(learner *l, int count, const observation *batch) {
  learner_course *c = &l->course;
  for (const observation *o = batch; o < batch + count; o++) {
    if (!o->present) continue;
    TRY(require_sound(l, o));
    c->observations++;
    if (o->strays > 0) l->allowed &= ~(1 << BY_FORCE);
    if (o->freedom > 0) c->freedom = o->freedom;
    for (int a = 0; a < l->goal->dims; a++) {
      const int jumps =
          c->steps > FIRST_STEPS &&
          o->moved[a] > square(JUMP_STEPS) * fmax(o->thermal[a], square(l->plan.pace[a]));
      if (jumps) l->allowed &= ~(1 << BY_MOMENTUM);
      c->jumps[a] += jumps;
      c->moved[a] += jumps ? 0 : o->moved[a];
      c->thermal[a] += o->thermal[a];
    }
  }
  for (int a = 0; a < l->goal->dims && c->observations > 0; a++) {
    if (c->steps >= FIRST_STEPS && !(c->moved[a] > 1e-12 * c->thermal[a] + 1e-200))
      return FAIL(
          FESFM_BAD_INPUT,
          "CV '%s' does not move. Its atoms are at rest, held, in one rigid body, or too far "
          "apart to count. Give them velocities and an integrator, or choose another CV",
          l->goal->transforms[a].name);
    l->plan.pace[a] = sqrt(fmax(l->allowed >> BY_MOMENTUM & 1 ? 0 : c->moved[a], c->thermal[a]) /
                           c->observations) +
                      1e-100;
  }
  return FESFM_OK;
}

/* Until there are samples, all follows from the pace. */
static void prepare(learner *l) {
  for (int a = 0; a < l->goal->dims; a++) {
    const cv_transform *c = &l->goal->transforms[a];
    const double span = isfinite(c->high - c->low) ? c->high - c->low : 0,
                 margin = c->periodic ? INFINITY : WALL_MARGIN * wall_width(l->plan.pace[a], span);
    l->course.limits.low[a] = c->low - margin;
    l->course.limits.high[a] = c->high + margin;
    l->plan.noise[a] = 1 / (FIRST_MEMORY * square(l->plan.pace[a]));
  }
}

static int count_passes(learner *l, int trajectory, const double *s) {
  const cv_range *covered = &l->course.assessment.covered;
  int count = 0;
  for (int a = 0; a < l->goal->dims && l->course.assessment.volume > 0; a++) {
    const cv_transform *c = &l->goal->transforms[a];
    const double period = c->high - c->low, span = covered->high[a] - covered->low[a],
                 centre = (covered->low[a] + covered->high[a]) / 2;
    const int is_round = c->periodic && l->course.assessment.closed[a] > 0,
              passed = pass_counter_step(
                  &l->counters[trajectory][a],
                  c->periodic ? centre + remainder(s[a] - centre, period) : s[a], centre - span / 2,
                  centre + span / 2, is_round ? period : 0, PASS_SHARE(l->goal->dims));
    l->course.passes[a] += passed;
    count += passed;
  }
  return count;
}

static fesfm_status take_one(learner *l, int trajectory, const observation *o) {
  histogram *h = &l->histogram;
  const cv_range *limits = &l->course.limits;
  block_notes *notes = &h->notes[h->open + trajectory % h->lanes];
  notes->work += o->work;
  notes->kinetic += o->kinetic;
  notes->freedom += o->freedom;
  notes->passes += count_passes(l, trajectory, o->sample.s);
  double resolution[FESFM_MAX_CVS];
  for (int a = 0; a < l->goal->dims; a++) {
    if (o->sample.s[a] < limits->low[a] || o->sample.s[a] > limits->high[a]) return FESFM_OK;
    resolution[a] = l->plan.pace[a] / h->grid.cells[a];
  }
  if (h->seen.low[0] > h->seen.high[0])
    histogram_place(h, l->goal->transforms, limits, resolution, o->sample.s);
  return histogram_add(h, trajectory % h->lanes, &o->sample);
}

static fesfm_status require_distinct(const learner *l, int length, const observation *batch) {
  for (int k = 1; k < l->goal->trajectories && length > 0; k++)
    for (int j = 0; j < k; j++) {
      const observation *a = &batch[(j + 1) * length - 1], *b = &batch[(k + 1) * length - 1];
      if (a->present && b->present && a->moved[0] > 0 && a->sample.s[0] == b->sample.s[0] &&
          l->course.steps >= FIRST_STEPS)
        return FAIL(FESFM_BAD_INPUT,
                    "Partitions %d and %d run the same trajectory. Give each its own seeds for the "
                    "velocities and the thermostat, as by 'variable seed world 11 12 ...'",
                    j + 1, k + 1);
    }
  return FESFM_OK;
}

fesfm_status learner_take(learner *l, int length, const observation *batch) {
  const int trajectories = l->goal->trajectories;
  TRY(measure_pace(l, trajectories * length, batch));
  TRY(require_distinct(l, length, batch));
  if (learner_samples(l) == 0) prepare(l);
  for (int t = 0; t < length; t++) {
    for (int k = 0; k < trajectories; k++)
      if (batch[k * length + t].present) TRY(take_one(l, k, &batch[k * length + t]));
    histogram_turn(&l->histogram);
  }
  return FESFM_OK;
}

/* Of the later half of the blocks: the start may be far from equilibrium. */
static void measure_heat_and_work(const histogram *h, run_statistics *out) {
  const int first = histogram_later_half(h), count = h->open + h->lanes - first;
  const block_notes late = histogram_notes(h, first);
  double variance = 0;
  out->late_passes = late.passes / h->grid.dims;
  block_notes trip = late; /* goes back as far as a round trip needs */
  for (int b = first; b > 0 && trip.passes < 2;) trip = histogram_notes(h, b -= h->lanes);
  out->hysteresis = 2 * trip.work / fmax(trip.passes, 2);
  out->temperature = late.freedom > 0 && count >= 4 ? late.kinetic / late.freedom : NAN;
  for (const block_notes *b = h->notes + first; b < h->notes + BLOCKS; b++)
    variance += square((b->kinetic - out->temperature * b->freedom) / late.freedom);
  out->temperature_error = sqrt(variance * count / (count - 1));
}

/* Unless a review has blended them, the estimator with the least noise on most systems. */
static void default_shares(int allowed, fit_plan *plan) {
  double valid = 0;
  for (int e = 0; e < ESTIMATORS; e++) valid += (allowed >> e & 1) * plan->shares[e];
  if (valid > 1 - 1e-9) return;
  memset(plan->shares, 0, sizeof plan->shares);
  plan->shares[allowed >> BY_FORCE & 1      ? BY_FORCE
               : allowed >> BY_MOMENTUM & 1 ? BY_MOMENTUM
                                            : BY_SCORE] = 1;
}

fesfm_status learner_surface(const learner *l, surface *f, fit_plan *plan, run_statistics *out) {
  const dynamics_goal *goal = l->goal;
  const learner_course *c = &l->course;
  *out = (run_statistics){.assessment = {.error = INFINITY, .weak_share = 1},
                          .lanes = l->histogram.lanes,
                          .tolerance = goal->tolerance,
                          .passes = learner_passes(l),
                          .freedom = c->freedom};
  memcpy(out->jumps, c->jumps, sizeof out->jumps);
  measure_heat_and_work(&l->histogram, out);
  f->dims = goal->dims;
  f->height = goal->height;
  memcpy(f->transforms, goal->shown, sizeof f->transforms);
  *plan = l->plan;
  if (learner_samples(l) == 0) return FESFM_OK;
  default_shares(l->allowed, plan);
  const assess_request request = {l->allowed, out->passes >= LEAST_PASSES, goal->bins};
  TRY(assess(&l->histogram, request, plan, f, &out->assessment));
  const int has_grown = out->assessment.volume > (1 + GROWTH_SHARE) * c->grown_volume;
  out->maturity = has_grown || c->grown_step == 0 ? 1 : c->steps / c->grown_step;
  for (int a = 0; a < goal->dims; a++) {
    const cv_range *covered = &out->assessment.covered;
    if (covered->high[a] - covered->low[a] > c->pass_span[a] / PASS_SHARE(l->goal->dims))
      out->passes = 0;
  }
  return FESFM_OK;
}

/* Passes across a range that has grown much since do not count. */
void learner_adopt(learner *l, const fit_plan *plan, const assessment *found) {
  learner_course *c = &l->course;
  l->plan = *plan;
  c->assessment = *found;
  if (c->assessment.volume > (1 + GROWTH_SHARE) * c->grown_volume) {
    c->grown_volume = c->assessment.volume;
    c->grown_step = c->steps;
  }
  for (int a = 0; a < l->goal->dims; a++) {
    const double span = c->assessment.covered.high[a] - c->assessment.covered.low[a];
    if (!(span > c->pass_span[a] / PASS_SHARE(l->goal->dims))) continue;
    c->pass_span[a] = span;
    c->passes[a] = 0;
  }
}

double learner_renewal_cost(const learner *l) {
  return spline_fit_cost(&l->histogram, &l->plan) / (STEP_FLOPS * (l->goal->atoms + STEP_OVERHEAD));
}

fesfm_status learner_renew(learner *l, bias *b) {
  const dynamics_goal *goal = l->goal;
  const cv_range *seen = &l->histogram.seen;
  b->target = goal->target;
  for (int a = 0; a < goal->dims; a++) {
    const cv_transform *c = &goal->transforms[a];
    const int stands = !c->periodic && l->course.observations > 0;
    b->walls.at.low[a] = stands ? c->low : -INFINITY;
    b->walls.at.high[a] = stands ? c->high : INFINITY;
    b->walls.width[a] =
        wall_width(l->plan.pace[a], fmin(seen->high[a], c->high) - fmax(seen->low[a], c->low));
  }
  default_shares(l->allowed, &l->plan);
  return learner_samples(l) >= FIRST_STEPS
             ? bias_renew(b, &l->histogram, &l->plan, goal->transforms)
             : FESFM_OK;
}
