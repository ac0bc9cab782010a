#include "anneal/review.h"

#include "anneal/flatten.h"
#include "base/error.h"
#include "base/numeric.h"

static void note(review *r, double fault, const char *reason) {
  if (!(fault > r->fault)) return;
  r->fault = fault;
  r->reason = reason;
}

/* Each knot's step answers for the stages nearest to it. */
static void correct_steps(const protocol *p, const crowd *c, review *r) {
  double rejection[MAX_SLICES] = {0}, count[MAX_SLICES] = {0}, mean = 0;
  sighting *seen = r->survey.sightings;
  for (int k = 0; k < r->survey.count; k++) {
    int knot = 0;
    protocol_stage(p, k, &knot);
    rejection[knot] += seen[k].rejection;
    count[knot]++;
    mean += seen[k].rejection / r->survey.count;
  }
  for (int k = 0; k < r->survey.count; k++) {
    int knot = 0;
    const move_stage stage = protocol_stage(p, k, &knot);
    seen[k].step = step_corrected(c->problem, stage.step, rejection[knot] / count[knot]);
  }
  note(r, fmax(mean, rejection[p->knots - 1] / count[p->knots - 1]) / (2.5 * REJECTION_AIM),
       "step");
}

/* The variance of the total work goes as 1 / stages. Walkers that lag make the weights worse than
 * that says, which shows in the scatter of Z. */
static void count_stages(const protocol *p, const crowd *c, double z_scatter, review *r) {
  const int stages = protocol_stages(p);
  double variance = 0, longest = 0;
  for (int k = 1; k < stages; k++) variance += square(fmin(r->survey.sightings[k].work_spread, 2));
  const double needed = variance / clamp(c->size / 12.0, 0.5, 1.5);
  const double wanted = stages * clamp(fmin(z_scatter / 0.5, 2), needed, 8 * needed);
  r->survey.stages = fmax(wanted, 0.5 * stages);
  if (stages == 0) return;
  if (!c->problem->options.steps && stages < 4096)
    note(r, wanted / stages / 1.8, "number of stages");

  schedule next;
  survey_path(&r->survey, &next);
  for (int k = 1; k < p->knots; k++) {
    const double from = path_progress(&next, r->survey.sightings[(k - 1) * p->substeps].t);
    longest = fmax(longest, path_progress(&next, r->survey.sightings[k * p->substeps].t) - from);
  }
  note(r, longest * (p->knots - 1) / 1.7, "schedule");
}

fesfm_status review_protocol(const protocol *p, const crowd *c, const surface *known, double noise,
                             double z_scatter, arena *memory, review *out) {
  const int watched = c->count * c->watched, last = p->knots - 1;
  *out = (review){.survey = {.count = protocol_stages(p) + 1, .motion = motion_measure(c)},
                  .reason = "bias"};
  sighting *seen = out->survey.sightings = NEW(memory, sighting, out->survey.count);
  double *values = NEW(memory, double, watched);
  if (memory->failed) return OUT_OF_MEMORY();

  TRY(flatten_pass(known, &out->survey.pass));
  cv_range ranges[MAX_SLICES];
  for (int k = 0; k <= last; k++)
    if (flatten_range(known, k, out->survey.pass, &ranges[k]) && k == last) note(out, 1.5, "range");
  for (int k = 0; k < out->survey.count; k++) {
    sighting_measure(p->glimpses + k * watched, watched, values, &seen[k]);
    seen[k].t = path_time(&p->path, protocol_progress(p, k));
    seen[k].range = ranges[k / p->substeps];
    if (k % p->substeps) range_join(&seen[k].range, &ranges[k / p->substeps + 1]);
  }
  survey_widen(&out->survey);
  correct_steps(p, c, out);
  for (int k = crowd_is_hot(c) ? 0 : last; k <= last && !c->problem->options.unflattened;
       k += int_max(last, 1)) {
    double misfit = 0;
    TRY(flatten_misfit(known, k, (flattening){.pass = out->survey.pass, .strength = 1},
                       &p->biases[k], &misfit));
    out->bias_fault =
        fmax(out->bias_fault, sqrt(fmax(0, square(misfit) - square(1.5 * noise))) / 0.7);
    note(out, out->bias_fault, "bias");
  }
  count_stages(p, c, out->fault < 1.5 ? z_scatter : 0, out); /* a poor bias scatters Z too */
  return FESFM_OK;
}
