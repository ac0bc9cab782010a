/* Plans a protocol from a survey. */
#include "walkers/protocol.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "estimate/flatten.h"

/* Cells along an axis, by the number of CVs. The target's window gets most of the samples. */
static const int target_cells[] = {256, 72, 36}, path_cells[] = {128, 48, 24},
                 most_windows[] = {MAX_WINDOWS, MAX_WINDOWS, 17};

static int even(double steps) { return 2 * (int)ceil(steps / 2); }

static void plan_stages(const ensemble *c, const path_statistics *s, protocol *p) {
  const problem *task = c->problem;
  const int asked = task->options.steps;
  p->length = path_schedule(s, &p->path);
  int intervals = s->count == 1
                      ? 0
                      : (int)clamp(ceil(p->length / 0.9), 4, most_windows[task->cv->dims - 1] - 1);
  if (asked) { /* the windows must divide the stages */
    const int aim = int_min(intervals, asked);
    for (intervals = aim; 2 * intervals > aim && asked % intervals;) intervals--;
    if (2 * intervals <= aim) intervals = aim;
  }
  p->windows = intervals + 1;
  /* A path costs little beside the hold, up to some hundred steps. Bold ones give heavy-tailed
   * weights. */
  const double least = fmax(2 * intervals, ensemble_is_hot(c) ? 0 : 64);
  const double stages =
      asked ? asked : clamp(s->stages > 0 ? s->stages : square(p->length), least, 4096);
  p->substeps = intervals ? (int)ceil(stages / intervals) : 1;
  for (int k = 0; k < p->windows; k++)
    p->steps[k] = path_statistics_at(s, protocol_window_time(p, k)).step;

  /* Hot walkers must also carry the motions that are no CV. */
  const double brevity = 2.0 / (1 + task->plan.inner_steps); /* nested steps are longer */
  const double shortest = !ensemble_is_hot(c) ? 12 : (task->plan.is_large ? 128 : 64) * brevity;
  p->long_move = even(clamp(s->motion.crossing_time / p->steps[intervals], shortest, 256));
  p->short_move = int_min(p->long_move, even(48 * brevity));
  const double path_steps = protocol_stages(p) * p->short_move;
  p->production_moves = (int)ceil(clamp(
      fmax(path_steps, 1024 * brevity) * (ensemble_is_hot(c) ? 1 : 0.75) / p->long_move, 8, 4096));
  p->relax_moves = ensemble_is_hot(c) ? 0 : 12;
  p->start_moves = intervals == 0       ? 0
                   : ensemble_is_hot(c) ? p->production_moves / 2
                                        : int_max(2, p->substeps);
}

int protocol_cells(const protocol *p, int dims, int window) {
  return window == p->windows - 1 ? target_cells[dims - 1] : path_cells[dims - 1];
}

fesfm_status protocol_furnish(protocol *p, const ensemble *c) {
  p->accumulator_count = int_min(c->shape.count, MAX_POPULATIONS);
  for (int k = 0; k < p->windows; k++) {
    const cv_grid grid = p->biases[k].grid;
    p->biases[k] = field_make(&grid, &p->memory);
    for (int i = 0; i < p->accumulator_count; i++)
      p->accumulators[k][i] = accumulator_make(&grid, &p->memory);
  }
  p->observed =
      NEW(&p->memory, walker_statistics, (protocol_stages(p) + 1) * c->count * c->monitored_size);
  p->truncation = truncation_make(protocol_stages(p) + 1, c->shape.count, &p->memory);
  return p->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static fesfm_status plan_windows(const ensemble *c, const path_statistics *s, const surface *known,
                                 protocol *p) {
  const fesfm_cv *cv = c->problem->cv;
  for (int k = 0; k < p->windows; k++) {
    const cv_range range = path_statistics_at(s, protocol_window_time(p, k)).range;
    p->biases[k].grid = grid_make(cv->transforms, cv->dims, &range, protocol_cells(p, cv->dims, k));
  }
  TRY(protocol_furnish(p, c));
  /* Direct draws know no bias, so theirs starts from nothing. */
  for (int k = 0; k < p->windows; k++) {
    const double strength =
        ensemble_is_hot(c) ? 1 : square(fmin(2 * protocol_progress(p, k * p->substeps), 1));
    flattening how = {.pass = s->pass, .strength = strength};
    for (int a = 0; a < cv->dims; a++) how.strides[a] = p->steps[k] * s->motion.speeds[a];
    TRY(flatten(c->problem->options.unflattened ? NULL : known, protocol_window_time(p, k), how,
                &p->biases[k]));
  }
  p->dudt_offset = isfinite(c->monitored->walkers->dudt) ? c->monitored->walkers->dudt : 0;
  return FESFM_OK;
}

fesfm_status protocol_create(const ensemble *c, const path_statistics *s, const surface *known,
                             protocol **out) {
  protocol *p = calloc(1, sizeof *p);
  if (!p) return OUT_OF_MEMORY();
  plan_stages(c, s, p);
  const fesfm_status status = plan_windows(c, s, known, p);
  if (status == FESFM_OK) *out = p;
  else protocol_free(p);
  return status;
}

void protocol_free(protocol *p) {
  if (p) arena_free(&p->memory);
  free(p);
}

void protocol_forget(protocol *p) {
  p->truncation.kept = p->truncation.cut = -INFINITY;
  for (int k = 0; k < p->windows; k++)
    for (int i = 0; i < p->accumulator_count; i++) accumulator_clear(&p->accumulators[k][i]);
}
