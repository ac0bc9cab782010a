#include "walkers/protocol.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

static fesfm_status furnish_stages(protocol *p, const ensemble *e) {
  const int stages = plan_stages(&p->plan) + 1;
  p->observed = NEW(&p->memory, walker_statistics, (stages * ensemble_monitored(e)));
  p->truncation = truncation_make(stages, e->shape.count, &p->memory);
  return p->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status protocol_refine(protocol *p, const ensemble *e, int factor) {
  if (factor == 1) return FESFM_OK;
  const truncation old = p->truncation;
  p->plan.substeps *= factor;
  p->plan.start_moves = int_min(factor * p->plan.start_moves, MOST_MOVES);
  TRY(furnish_stages(p, e));
  p->truncation.kept = old.kept;
  p->truncation.cut = old.cut;
  for (int k = 0; k < p->truncation.stages; k++) /* a new stage is limited by none */
    if (k % factor == 0) p->truncation.history[k] = old.history[k / factor];
  return FESFM_OK;
}

fesfm_status protocol_furnish(protocol *p, const ensemble *e) {
  p->accumulator_count = int_min(e->shape.count, MAX_POPULATIONS);
  for (int k = 0; k < p->plan.windows; k++) {
    cv_field *fields = protocol_fields(p, k);
    for (int m = 0; m < p->marginals; m++) {
      const cv_grid grid = fields[m].grid;
      fields[m] = field_make(&grid, &p->memory);
      p->kept[m][k] = window_make(&grid, e->blocks, &p->memory);
    }
    for (int i = 0; i < p->accumulator_count; i++)
      p->accumulators[k][i] = accumulator_make(&fields->grid, p->marginals, &p->memory);
  }
  p->reservoir = reservoir_make(e, protocol_target_bias(p), &p->memory);
  return furnish_stages(p, e);
}

static void join_biases(protocol *p, const surface *known, const double *multiplicities) {
  p->shares =
      joint_bias_shares(p->marginals, protocol_target_bias(p).fields, known, multiplicities);
  for (int k = 0; k < p->plan.windows && known; k++)
    joint_bias_balance(p->marginals, known, plan_window_time(&p->plan, k), &p->shares,
                       protocol_fields(p, k));
}

fesfm_status protocol_create(const ensemble *e, const protocol_plan *plan, const bias_plan *biases,
                             const surface *known, const double *multiplicities, protocol **out) {
  const fesfm_cv *cv = e->target->cv;
  const int dims = MARGINAL_DIMS(cv->dims);
  protocol *p = *out = calloc(1, sizeof *p);
  if (!p) return OUT_OF_MEMORY();
  p->plan = *plan;
  p->marginals = MARGINALS(cv->dims);
  p->dudt_offset = isfinite(e->monitored->walkers->dudt) ? e->monitored->walkers->dudt : 0;
  for (int k = 0; k < plan->windows; k++)
    for (int m = 0; m < p->marginals; m++)
      protocol_fields(p, k)[m].grid = grid_make(
          cv->transforms + m, dims, &biases[m * MAX_WINDOWS + k].range, plan_cells(plan, dims, k));
  TRY(protocol_furnish(p, e));
  for (int k = 0; k < plan->windows; k++)
    for (int m = 0; m < p->marginals; m++)
      TRY(flatten(known ? known + m : NULL, plan_window_time(plan, k),
                  biases[m * MAX_WINDOWS + k].how, protocol_fields(p, k) + m));
  if (p->marginals > 1) join_biases(p, known, multiplicities);
  return FESFM_OK;
}

void protocol_free(protocol *p) {
  if (p) arena_free(&p->memory);
  free(p);
}

/* A stage is reweighted to the nearest window, if that is close. The end windows take only their
 * own stage: a potential vanishes there, and weights towards a wider ensemble have no finite
 * variance. */
move_stage protocol_stage(const protocol *p, int stage) {
  const protocol_plan *plan = &p->plan;
  const int before = stage / plan->substeps, rest = stage % plan->substeps,
            window = plan_nearest_window(plan, stage), last = plan->windows - 1;
  move_stage s = {
      .t = plan_time(plan, stage),
      .blend = (double)rest / plan->substeps,
      .step = plan_step(plan, stage),
      .length = stage == 0 || stage == plan_stages(plan) ? plan->long_move : plan->short_move,
      .bias = {protocol_fields(p, before), rest ? protocol_fields(p, before + 1) : NULL},
      .shares = p->shares,
      .sampled = window - before,
      .sample_t = plan_window_time(plan, window)};
  if (rest && (window == 0 || window == last ||
               fabs(s.sampled - s.blend) * plan->length / last > MOST_REWEIGHTED_LENGTH))
    s.sampled = -1;
  return s;
}

void protocol_share(protocol *p, const ensemble *e) {
  ensemble_share_monitored(e, 1);
  ensemble_share(e, p->observed, (size_t)e->shape.monitored_size * sizeof *p->observed,
                 plan_stages(&p->plan) + 1);
  ensemble_share(e, p->lags, sizeof *p->lags, 1);
  reservoir_share(&p->reservoir, e);
}
