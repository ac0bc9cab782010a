#include "tuning/review.h"

#include "base/numeric.h"
#include "tuning/path.h"

static void note(review *r, double statistic, const char *reason) {
  if (!(statistic > r->statistic)) return;
  r->statistic = statistic;
  r->reason = reason;
}

/* Returns whether the target's range holds the walkers back. */
static int correct_ranges(const plan_setting *setting, const protocol_plan *p,
                          round_statistics *seen) {
  cv_range ranges[MAX_WINDOWS];
  int held = 0;
  for (int k = 0; k < p->windows; k++) held = plan_range(setting, &seen->extents[k], &ranges[k]);
  for (int k = 0; k < seen->path.count; k++) {
    cv_range *range = &seen->path.at_stage[k].range;
    *range = ranges[k / p->substeps];
    if (k % p->substeps) range_join(range, &ranges[k / p->substeps + 1]);
  }
  return held;
}

/* Each window's step answers for the stages nearest to it. Returns the rejection rate on the path
 * or at the target, whichever is higher. */
static double correct_steps(const plan_setting *setting, const protocol_plan *p,
                            path_statistics *path) {
  double rejection[MAX_WINDOWS] = {0}, count[MAX_WINDOWS] = {0}, mean = 0;
  for (int k = 0; k < path->count; k++) {
    rejection[plan_nearest_window(p, k)] += path->at_stage[k].rejection;
    count[plan_nearest_window(p, k)]++;
    mean += path->at_stage[k].rejection / path->count;
  }
  for (int k = 0; k < p->windows; k++) rejection[k] /= count[k];
  for (int k = 0; k < path->count; k++)
    path->at_stage[k].step =
        plan_corrected_step(setting, plan_step(p, k), rejection[plan_nearest_window(p, k)]);
  return fmax(mean, rejection[p->windows - 1]);
}

/* The variance of the total work goes as 1 / stages. Walkers that lag make the weights worse than
 * that says, which shows in the scatter of Z. */
static double wanted_stages(const plan_setting *setting, const path_statistics *path,
                            double z_scatter) {
  const int stages = path->count - 1;
  double variance = 0;
  for (int k = 1; k < stages; k++)
    variance += square(fmin(path->at_stage[k].work_spread, MOST_WORK_SPREAD));
  const double needed = variance / clamp(setting->population_size / WALKERS_A_WORK_VARIANCE,
                                         LEAST_WORK_VARIANCE, MOST_WORK_VARIANCE);
  return stages * clamp(fmin(z_scatter / Z_SCATTER_AIM, MOST_SCATTER_GROWTH), needed,
                        MOST_LAG_STAGES * needed);
}

/* The longest interval between windows, in thermodynamic length, over the mean. */
static double unevenness(const protocol_plan *p, const path_statistics *path) {
  schedule next;
  double longest = 0;
  path_schedule(path, &next);
  for (int k = 1; k < p->windows; k++) {
    const double from = path_progress(&next, path->at_stage[(k - 1) * p->substeps].t);
    longest = fmax(longest, path_progress(&next, path->at_stage[k * p->substeps].t) - from);
  }
  return longest * (p->windows - 1);
}

review review_round(const plan_setting *setting, const protocol_plan *plan,
                    round_statistics *seen) {
  const int stages = plan_stages(plan);
  review r = {.reason = "bias"};
  if (correct_ranges(setting, plan, seen) || seen->escapes) note(&r, HELD_RANGE_STATISTIC, "range");
  path_widen(&seen->path);
  note(&r, correct_steps(setting, plan, &seen->path) / MOST_REJECTION(setting->is_bulk), "step");
  r.bias_statistic =
      sqrt(fmax(0, square(seen->bias_misfit) - square(BIAS_NOISE_FACTOR * seen->error))) /
      MOST_BIAS_MISFIT;
  note(&r, r.bias_statistic, "bias");

  const double wanted =
      wanted_stages(setting, &seen->path, r.statistic < FAIR_LIMIT ? seen->z_scatter : 0);
  seen->path.stages = fmax(wanted, MOST_STAGE_CUT * stages);
  if (stages == 0) return r;
  if (!setting->asked_stages && stages < MOST_STAGES)
    note(&r, wanted / stages / MOST_STAGE_SHORTFALL, "number of stages");
  note(&r, unevenness(plan, &seen->path) / MOST_UNEVENNESS, "schedule");
  return r;
}
