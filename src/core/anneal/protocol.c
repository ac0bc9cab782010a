/* Plans a protocol from a survey. */
#include "anneal/protocol.h"

#include <stdlib.h>

#include "anneal/flatten.h"
#include "base/error.h"
#include "base/numeric.h"

/* Cells along an axis, by the number of CVs. The target's slice gets most of the records. */
static const int target_cells[] = {256, 72, 36}, path_cells[] = {128, 48, 24},
                 most_knots[] = {MAX_SLICES, MAX_SLICES, 17};

static int even(double steps) { return 2 * (int)ceil(steps / 2); }

static void plan_stages(const crowd *c, const survey *s, protocol *p) {
  const problem *task = c->problem;
  const int asked = task->options.steps;
  p->length = survey_path(s, &p->path);
  int intervals =
      s->count == 1 ? 0 : (int)clamp(ceil(p->length / 0.9), 4, most_knots[task->cv->dims - 1] - 1);
  if (asked) { /* the knots must divide the stages */
    const int aim = int_min(intervals, asked);
    for (intervals = aim; 2 * intervals > aim && asked % intervals;) intervals--;
    if (2 * intervals <= aim) intervals = aim;
  }
  p->knots = intervals + 1;
  /* A path costs little beside the hold, up to some hundred steps. Bold ones give heavy-tailed
   * weights. */
  const double least = fmax(2 * intervals, crowd_is_hot(c) ? 0 : 64);
  const double stages =
      asked ? asked : clamp(s->stages > 0 ? s->stages : square(p->length), least, 4096);
  p->substeps = intervals ? (int)ceil(stages / intervals) : 1;
  for (int k = 0; k < p->knots; k++) p->steps[k] = survey_at(s, protocol_knot_time(p, k)).step;

  /* Hot walkers must also carry the motions that are no CV. */
  const double brevity = 2.0 / (1 + task->plan.inner_steps); /* nested steps are longer */
  const double shortest = !crowd_is_hot(c) ? 12 : (task->plan.is_large ? 128 : 64) * brevity;
  p->long_move = even(clamp(s->motion.swing / p->steps[intervals], shortest, 256));
  p->short_move = int_min(p->long_move, even(48 * brevity));
  const double path_steps = protocol_stages(p) * p->short_move;
  p->hold_moves = (int)ceil(clamp(
      fmax(path_steps, 1024 * brevity) * (crowd_is_hot(c) ? 1 : 0.75) / p->long_move, 8, 4096));
  p->relax_moves = crowd_is_hot(c) ? 0 : 12;
  p->start_moves = intervals == 0    ? 0
                   : crowd_is_hot(c) ? p->hold_moves / 2
                                     : int_max(2, p->substeps);
}

int protocol_cells(const protocol *p, int dims, int knot) {
  return knot == p->knots - 1 ? target_cells[dims - 1] : path_cells[dims - 1];
}

fesfm_status protocol_furnish(protocol *p, const crowd *c) {
  p->tally_count = int_min(c->shape.count, MAX_POPULATIONS);
  for (int k = 0; k < p->knots; k++) {
    const cv_grid grid = p->biases[k].grid;
    p->biases[k] = field_make(&grid, &p->memory);
    for (int i = 0; i < p->tally_count; i++) p->tallies[k][i] = tally_make(&grid, &p->memory);
  }
  p->glimpses = NEW(&p->memory, glimpse, (protocol_stages(p) + 1) * c->count * c->watched);
  p->ceiling = ceiling_make(protocol_stages(p) + 1, c->shape.count, &p->memory);
  return p->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static fesfm_status plan_knots(const crowd *c, const survey *s, const surface *known, protocol *p) {
  const fesfm_cv *cv = c->problem->cv;
  for (int k = 0; k < p->knots; k++) {
    const cv_range range = survey_at(s, protocol_knot_time(p, k)).range;
    p->biases[k].grid = grid_make(cv->charts, cv->dims, &range, protocol_cells(p, cv->dims, k));
  }
  TRY(protocol_furnish(p, c));
  /* Direct draws know no bias, so theirs starts from nothing. */
  for (int k = 0; k < p->knots; k++) {
    const double strength =
        crowd_is_hot(c) ? 1 : square(fmin(2 * protocol_progress(p, k * p->substeps), 1));
    flattening how = {.pass = s->pass, .strength = strength};
    for (int a = 0; a < cv->dims; a++) how.strides[a] = p->steps[k] * s->motion.speeds[a];
    TRY(flatten(c->problem->options.unflattened ? NULL : known, protocol_knot_time(p, k), how,
                &p->biases[k]));
  }
  p->gap_offset = isfinite(c->witnesses->walkers->gap) ? c->witnesses->walkers->gap : 0;
  return FESFM_OK;
}

fesfm_status protocol_create(const crowd *c, const survey *s, const surface *known,
                             protocol **out) {
  protocol *p = calloc(1, sizeof *p);
  if (!p) return OUT_OF_MEMORY();
  plan_stages(c, s, p);
  const fesfm_status status = plan_knots(c, s, known, p);
  if (status == FESFM_OK) *out = p;
  else protocol_free(p);
  return status;
}

void protocol_free(protocol *p) {
  if (p) arena_free(&p->memory);
  free(p);
}

void protocol_forget(protocol *p) {
  p->ceiling.kept = p->ceiling.cut = -INFINITY;
  for (int k = 0; k < p->knots; k++)
    for (int i = 0; i < p->tally_count; i++) tally_clear(&p->tallies[k][i]);
}
