#include "base/error.h"
#include "base/numeric.h"
#include "estimate/flatten.h"
#include "walkers/statistics.h"

enum { MOST_STAGES = 4000 };

typedef struct pilot {
  ensemble *ensemble;
  move_stage stage;
  walker_statistics *observed;
  double *values;
  epoch_data course;
  cv_field walls;
} pilot;

static void start(void *context, const thread_batch *s) {
  (void)context;
  batch_start(s, UINT32_MAX);
}

static void advance(void *context, const thread_batch *s) {
  batch_move(s, &((pilot *)context)->stage, 0);
}

static void keep(void *context, const thread_batch *s) {
  (void)context;
  batch_keep(s);
}

/* Moves all walkers, widens `seen->range` to them, and corrects the step. */
static fesfm_status look(pilot *p, int length, stage_statistics *seen) {
  ensemble *c = p->ensemble;
  p->stage.length = length;
  TRY(ensemble_run(c, &p->course, advance, p));
  ensemble_share_monitored(c, 0);
  p->stage.switching = 0;
  double offset = INFINITY;
  for (int i = 0; i < c->count * c->monitored_size; i++) {
    const walker *w = &c->monitored->walkers[i];
    if (!isfinite(w->log_weight)) continue;
    range_include(&seen->range, c->problem->cv->dims, w->s);
    offset = fmin(offset, w->dudt);
  }
  for (int i = 0; i < c->count; i++)
    walker_statistics_take(c, i, offset, p->observed + i * c->monitored_size);
  stage_statistics_measure(p->observed, c->count * c->monitored_size, p->values, seen);
  seen->t = p->stage.t;
  seen->step = p->stage.step = step_corrected(c->problem, p->stage.step, seen->rejection);
  return FESFM_OK;
}

/* A wall is as soft as its range is wide, so that of a range with an open end does nothing. While
 * the walkers are outside one, it is closed as far in as they are out. Returns whether one was. */
static int close_walls(pilot *p, const cv_range *seen) {
  const fesfm_cv *cv = p->ensemble->problem->cv;
  cv_range range = grid_range(&p->walls.grid);
  int closed = 0;
  for (int a = 0; a < cv->dims; a++) {
    const double middle = (seen->low[a] + seen->high[a]) / 2,
                 below = cv->transforms[a].low - seen->low[a],
                 above = seen->high[a] - cv->transforms[a].high;
    if (cv->transforms[a].confined != CONFINED_ONE ||
        fmax(below, above) > (range.high[a] - range.low[a]) / 2)
      continue;
    if (middle < cv->transforms[a].low) range.high[a] = range.low[a] + below;
    else if (middle > cv->transforms[a].high) range.low[a] = range.high[a] - above;
    else continue;
    closed = 1;
  }
  p->walls.grid = grid_make(cv->transforms, cv->dims, &range, p->walls.grid.cells[0]);
  return closed;
}

/* Stays at a stage for `moves` moves, and for longer while the step is much too long. */
static fesfm_status dwell(pilot *p, int moves, int length, stage_statistics *seen) {
  for (int k = 0; k < moves || (seen->rejection > 3 * REJECTION_AIM && k < moves + 30); k++) {
    if (k <= moves / 2) seen->range = range_empty();
    TRY(look(p, length, seen));
  }
  if (!(seen->range.low[0] <= seen->range.high[0]))
    return FAIL(FESFM_BAD_SYSTEM,
                "The potential overflows for every walker at t = %.3g. Choose a prior closer to "
                "the target: a lower Thigh, or a smaller sigma",
                seen->t);
  if (seen->rejection > 3 * REJECTION_AIM || seen->step < 1e-7)
    return FAIL(FESFM_BAD_SYSTEM,
                "The walkers cannot move at t = %.3g: the potential overflows or is singular where "
                "they are. Lower Thigh or sigma, give the atoms a repulsive core, or smooth the "
                "energy at its cutoffs",
                seen->t);
  if (close_walls(p, &seen->range)) return dwell(p, 16, 16, seen);
  for (int a = 0; a < p->ensemble->problem->cv->dims; a++) {
    const double margin = (seen->range.high[a] - seen->range.low[a]) / 2;
    seen->range.low[a] -= margin;
    seen->range.high[a] += margin;
  }
  return FESFM_OK;
}

/* Those of the user's ranges, and no bias. Check memory->failed afterwards. */
static cv_field make_walls(const fesfm_cv *cv, arena *memory) {
  const cv_range everywhere = {{-1e6, -1e6, -1e6}, {1e6, 1e6, 1e6}};
  const cv_grid grid = grid_make(cv->transforms, cv->dims, &everywhere, 4);
  cv_field walls = field_make(&grid, memory);
  for (int a = 0; a < cv->dims; a++)
    if (cv->transforms[a].confined) walls.wall = (float)WALL;
  return walls;
}

static fesfm_status measure_cold(pilot *p, stage_statistics *seen, cold_energy *cold) {
  const ensemble *c = p->ensemble;
  double sum = 0, squares = 0;
  p->stage.t = 1;
  TRY(dwell(p, 24, 16, seen));
  for (int k = 0; k < 8; k++) {
    TRY(look(p, 32, seen));
    for (const walker *w = c->monitored->walkers;
         w < c->monitored->walkers + c->count * c->monitored_size; w++, cold->count++) {
      sum += w->target;
      squares += square(w->target);
    }
  }
  cold->mean = sum / cold->count;
  cold->spread = sqrt(fmax(0, squares / cold->count - square(cold->mean)));
  p->stage.t = 0;
  return FESFM_OK;
}

fesfm_status pilot_run(ensemble *c, arena *memory, cold_energy *cold, path_statistics *out) {
  SCRATCH(scratch);
  const int monitored_size = c->count * c->monitored_size;
  pilot p = {c,
             {.step = 0.2, .sampled = -1},
             NEW(&scratch, walker_statistics, monitored_size),
             NEW(&scratch, double, monitored_size),
             {0},
             make_walls(c->problem->cv, &scratch)};
  if (p.walls.wall > 0) p.course = (epoch_data){.windows = 1, .biases = p.stage.bias[0] = &p.walls};
  *out = (path_statistics){.count = 1, .at_stage = NEW(memory, stage_statistics, MOST_STAGES)};
  if (scratch.failed || memory->failed) return OUT_OF_MEMORY();
  stage_statistics *seen = out->at_stage;
  if (ensemble_is_hot(c) && c->problem->plan.prior.factor == 1) p.stage.t = 1;

  TRY(ensemble_run(c, &p.course, start, NULL));
  if (ensemble_is_hot(c) && p.stage.t < 1 && c->problem->plan.atoms >= 32)
    TRY(measure_cold(&p, seen, cold));
  TRY(dwell(&p, 16, 8, seen));
  if (ensemble_is_hot(c)) {
    TRY(dwell(&p, 8, 32, seen));
    TRY(ensemble_run(c, &p.course, keep, NULL));
  }
  for (; p.stage.t < 1; out->count++) {
    const double next = p.stage.t + fmin(0.6 / seen->spread, 0.2);
    if (out->count == MOST_STAGES || next == p.stage.t)
      return FAIL(
          FESFM_BAD_SYSTEM,
          "The prior is too far from the target, or the potential overflows in it: %d stages reach "
          "only t = %.3g. Choose a closer prior, such as temper with a lower Thigh",
          out->count, p.stage.t);
    p.stage.t = fmin(next, 1);
    p.stage.switching = 1;
    TRY(dwell(&p, p.stage.t < 1 ? 2 : 8, p.stage.t < 1 ? 8 : 16, ++seen));
  }
  path_widen(out);
  out->motion = motion_measure(c);
  return FESFM_OK;
}
