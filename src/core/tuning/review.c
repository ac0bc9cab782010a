#include "tuning/review.h"

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/flatten.h"

static void note(review *r, double statistic, const char *reason) {
  if (!(statistic > r->statistic)) return;
  r->statistic = statistic;
  r->reason = reason;
}

/* Each window's step answers for the stages nearest to it. */
static void correct_steps(const protocol *p, const ensemble *c, review *r) {
  double rejection[MAX_WINDOWS] = {0}, count[MAX_WINDOWS] = {0}, mean = 0;
  stage_statistics *seen = r->path_statistics.at_stage;
  for (int k = 0; k < r->path_statistics.count; k++) {
    int window = 0;
    protocol_stage(p, k, &window);
    rejection[window] += seen[k].rejection;
    count[window]++;
    mean += seen[k].rejection / r->path_statistics.count;
  }
  for (int k = 0; k < r->path_statistics.count; k++) {
    int window = 0;
    const move_stage stage = protocol_stage(p, k, &window);
    seen[k].step = step_corrected(c->problem, stage.step, rejection[window] / count[window]);
  }
  note(r, fmax(mean, rejection[p->windows - 1] / count[p->windows - 1]) / (2.5 * REJECTION_AIM),
       "step");
}

/* The variance of the total work goes as 1 / stages. Walkers that lag make the weights worse than
 * that says, which shows in the scatter of Z. */
static void count_stages(const protocol *p, const ensemble *c, double z_scatter, review *r) {
  const int stages = protocol_stages(p);
  double variance = 0, longest = 0;
  for (int k = 1; k < stages; k++)
    variance += square(fmin(r->path_statistics.at_stage[k].work_spread, 2));
  const double needed = variance / clamp(c->size / 12.0, 0.5, 1.5);
  const double wanted = stages * clamp(fmin(z_scatter / 0.5, 2), needed, 8 * needed);
  r->path_statistics.stages = fmax(wanted, 0.5 * stages);
  if (stages == 0) return;
  if (!c->problem->options.steps && stages < 4096)
    note(r, wanted / stages / 1.8, "number of stages");

  schedule next;
  path_schedule(&r->path_statistics, &next);
  for (int k = 1; k < p->windows; k++) {
    const double from = path_progress(&next, r->path_statistics.at_stage[(k - 1) * p->substeps].t);
    longest =
        fmax(longest, path_progress(&next, r->path_statistics.at_stage[k * p->substeps].t) - from);
  }
  note(r, longest * (p->windows - 1) / 1.7, "schedule");
}

fesfm_status review_protocol(const protocol *p, const ensemble *c, const surface *known,
                             double noise, double z_scatter, arena *memory, review *out) {
  const int monitored_size = c->count * c->monitored_size, last = p->windows - 1;
  *out = (review){.path_statistics = {.count = protocol_stages(p) + 1, .motion = motion_measure(c)},
                  .reason = "bias"};
  stage_statistics *seen = out->path_statistics.at_stage =
      NEW(memory, stage_statistics, out->path_statistics.count);
  double *values = NEW(memory, double, monitored_size);
  if (memory->failed) return OUT_OF_MEMORY();

  TRY(flatten_pass(known, &out->path_statistics.pass));
  cv_range ranges[MAX_WINDOWS];
  for (int k = 0; k <= last; k++)
    if (flatten_range(known, k, out->path_statistics.pass, &ranges[k]) && k == last)
      note(out, 1.5, "range");
  for (int k = 0; k < out->path_statistics.count; k++) {
    stage_statistics_measure(p->observed + k * monitored_size, monitored_size, values, &seen[k]);
    seen[k].t = path_time(&p->path, protocol_progress(p, k));
    seen[k].range = ranges[k / p->substeps];
    if (k % p->substeps) range_join(&seen[k].range, &ranges[k / p->substeps + 1]);
  }
  path_widen(&out->path_statistics);
  correct_steps(p, c, out);
  for (int k = ensemble_is_hot(c) ? 0 : last; k <= last && !c->problem->options.unflattened;
       k += int_max(last, 1)) {
    double misfit = 0;
    TRY(flatten_misfit(known, k, (flattening){.pass = out->path_statistics.pass, .strength = 1},
                       &p->biases[k], &misfit));
    out->bias_statistic =
        fmax(out->bias_statistic, sqrt(fmax(0, square(misfit) - square(1.5 * noise))) / 0.7);
    note(out, out->bias_statistic, "bias");
  }
  count_stages(p, c, out->statistic < 1.5 ? z_scatter : 0, out); /* a poor bias scatters Z too */
  return FESFM_OK;
}
