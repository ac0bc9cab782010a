/* Chooses the nodes of a local fit by cross-validation over the blocks. */
#include "base/error.h"
#include "surface/local_fit.h"

typedef struct fit_task {
  const fit_point *points;
  int count, dims;
  const cv_transform *transforms;
  cv_range seen;
  weighted_sums all;
} fit_task;

static int finer(int intervals) {
  return int_max(intervals + 1, (int)lround(FIT_REFINEMENT * intervals));
}

static fesfm_status fit_with(const fit_task *t, int intervals, arena *memory, local_fit *fit) {
  *fit = (local_fit){.nodes = {.dims = t->dims, .cells = {1, 1, 1}, .step = {1, 1, 1}},
                     .offset = t->all.weight > 0 ? t->all.sum / t->all.weight : 0};
  for (int a = 0; a < t->dims; a++) {
    const cv_transform *c = &t->transforms[a];
    const double low = c->periodic ? c->low : t->seen.low[a],
                 span = (c->periodic ? c->high : t->seen.high[a]) - low;
    fit->nodes.periodic[a] = c->periodic;
    fit->nodes.cells[a] = intervals + 1;
    if (!(span > 0)) continue;
    fit->nodes.step[a] = span / (intervals + c->periodic);
    fit->nodes.low[a] = low - fit->nodes.step[a] / 2;
  }
  return local_fit_solve(t->points, t->count, memory, fit);
}

/* By how much the fit without its block misses each point; NaN where it has no value. Returns the
 * share of those. */
static double find_misses(const fit_task *t, const local_fit *fit, double *misses) {
  double unknown = 0;
  for (int i = 0; i < t->count; i++) {
    const fit_point *p = &t->points[i];
    jackknife noise;
    const double value = local_fit_at(fit, p->s, p->block, p->block + 1, &noise);
    misses[i] = p->weight > 0 ? value + noise.deviations[p->block] - p->value : NAN;
    if (isnan(value)) unknown += p->weight;
  }
  return unknown / t->all.weight;
}

static int is_better(const fit_task *t, const double *misses, const double *best) {
  double gain = 0;
  for (int i = 0; i < t->count; i++)
    if (!isnan(misses[i] + best[i]))
      gain += t->points[i].weight * (square(best[i]) - square(misses[i]));
  return gain > 0;
}

/* The best number of intervals, and the next finer one if the samples allow it. */
static fesfm_status search(const fit_task *t, int *best, int *next) {
  SCRATCH(scratch);
  double *misses = NEW(&scratch, double, t->count + 1),
         *least = NEW(&scratch, double, t->count + 1);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int n = *best = *next = 1; n <= MOST_FIT_INTERVALS(t->dims); n = finer(n)) {
    SCRATCH(trial);
    local_fit fit;
    TRY(fit_with(t, n, &trial, &fit));
    if (!(find_misses(t, &fit, misses) <= MOST_UNFITTED_SHARE)) break;
    if (n == finer(*best)) *next = n;
    if (n > 1 && !is_better(t, misses, least)) continue;
    *best = *next = n;
    double *spare = least;
    least = misses;
    misses = spare;
  }
  return FESFM_OK;
}

/* By Richardson's rule, from the rms difference to the next coarser fit. */
static fesfm_status add_resolution(const fit_task *t, int intervals, local_fit *fit) {
  SCRATCH(scratch);
  local_fit coarse;
  weighted_sums gaps = {0};
  TRY(fit_with(t, (int)lround(intervals / FIT_REFINEMENT), &scratch, &coarse));
  for (const fit_point *p = t->points; p < t->points + t->count; p++) {
    const double gap =
        local_fit_at(fit, p->s, 0, 0, NULL) - local_fit_at(&coarse, p->s, 0, 0, NULL);
    if (!isnan(gap)) weighted_add(&gaps, p->weight, gap);
  }
  if (gaps.weight > 0) fit->systematic = weighted_spread(gaps) / (pow(FIT_REFINEMENT, 4) - 1);
  return FESFM_OK;
}

/* The best fit trades noise against resolution, and the jackknife sees only the noise. So it takes
 * the next finer one, whose error is nearly all noise. */
fesfm_status local_fit_make(const fit_point *points, int count, const surface *f, arena *memory,
                            local_fit *fit) {
  fit_task t = {points, count, f->dims, f->transforms, range_empty(), {0, 0, 0}};
  for (const fit_point *p = points; p < points + count; p++) {
    if (!(p->weight > 0)) continue;
    range_include(&t.seen, t.dims, p->s);
    weighted_add(&t.all, p->weight, p->value);
  }
  int best = 1, next = 1;
  TRY(search(&t, &best, &next));
  TRY(fit_with(&t, next, memory, fit));
  return next == best ? add_resolution(&t, best, fit) : FESFM_OK;
}
