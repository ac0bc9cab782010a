#include "job/pilot.h"

#include "base/error.h"
#include "base/numeric.h"
#include "tuning/path.h"
#include "walkers/measure.h"

typedef struct pilot {
  ensemble *ensemble;
  const plan_setting *setting;
  move_stage stage;
  walker_statistics *observed;
  double *values;
  cycle_data data;
  int marginals;
  cv_range ranges[MAX_MARGINALS]; /* of the walkers at this stage */
  cv_field walls; /* only a single marginal can have a range */
} pilot;

static void start(void *context, const thread_batch *b) {
  (void)context;
  batch_start(b, UINT32_MAX);
}

static void advance(void *context, const thread_batch *b) {
  batch_move(b, &((pilot *)context)->stage, 0);
}

static void keep(void *context, const thread_batch *b) {
  (void)context;
  batch_keep(b);
}

/* Moves all walkers, widens the ranges to them, and corrects the step. */
static fesfm_status look(pilot *p, int length, stage_statistics *seen) {
  ensemble *e = p->ensemble;
  p->stage.length = length;
  TRY(ensemble_run(e, &p->data, advance, p));
  TRY(ensemble_require_whole(e));
  ensemble_share_monitored(e, 0);
  p->stage.switching = 0;
  double offset = INFINITY;
  for (int i = 0; i < ensemble_monitored(e); i++) {
    const walker *w = &e->monitored->walkers[i];
    if (!isfinite(w->log_weight)) continue;
    for (int m = 0; m < p->marginals; m++) range_include(&p->ranges[m], p->setting->dims, w->s + m);
    offset = fmin(offset, w->dudt);
  }
  for (int i = 0; i < e->blocks; i++)
    measure_walkers(e, i, offset, p->observed + i * e->shape.monitored_size);
  measure_stage(p->observed, ensemble_monitored(e), p->values, seen);
  seen->t = p->stage.t;
  seen->step = p->stage.step = plan_corrected_step(p->setting, p->stage.step, seen->rejection);
  return FESFM_OK;
}

/* A wall is as soft as its range is wide, so that of a range with an open end does nothing. While
 * the walkers are outside one, it is closed as far in as they are out. Returns whether one was. */
static int close_walls(pilot *p, const cv_range *seen) {
  const fesfm_cv *cv = p->ensemble->target->cv;
  cv_range range = grid_range(&p->walls.grid);
  int closed = 0;
  for (int a = 0; a < p->setting->dims; a++) {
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
  p->walls.grid = grid_make(cv->transforms, p->setting->dims, &range, p->walls.grid.cells[0]);
  return closed;
}

/* The walls start soft, so that they draw the walkers in gently. While most are still outside, they
 * grow stiffer. Returns whether they have. */
static int stiffen_walls(pilot *p) {
  if (!measure_escape(p->ensemble) || p->walls.wall >= STIFFEST_WALL) return 0;
  p->walls.wall *= WALL_GROWTH;
  return 1;
}

/* Stays at a stage for `moves` moves, and for longer while the step is much too long. */
static fesfm_status dwell(pilot *p, int moves, int length, stage_statistics *seen) {
  for (int k = 0; k < moves || (seen->rejection > PILOT_MOST_REJECTION(p->setting->is_bulk) &&
                                k < moves + PILOT_EXTRA_MOVES);
       k++) {
    for (int m = 0; m < p->marginals && k <= moves / 2; m++) p->ranges[m] = range_empty();
    TRY(look(p, length, seen));
  }
  if (!(p->ranges->low[0] <= p->ranges->high[0]))
    return FAIL(FESFM_BAD_SYSTEM,
                "The potential overflows for every walker at t = %.3g. Choose a prior closer to "
                "the target: a lower Thigh, or a smaller sigma",
                seen->t);
  if (seen->rejection > PILOT_MOST_REJECTION(p->setting->is_bulk) || seen->step < SHORTEST_STEP)
    return FAIL(FESFM_BAD_SYSTEM,
                "The walkers cannot move at t = %.3g: the potential overflows or is singular where "
                "they are. Lower Thigh or sigma, give the atoms a repulsive core, or smooth the "
                "energy at its cutoffs",
                seen->t);
  if (close_walls(p, p->ranges) || stiffen_walls(p))
    return dwell(p, PILOT_START_MOVES, PILOT_MOVE, seen);
  return FESFM_OK;
}

/* Adds a stage to the path of each marginal. */
static void record(const pilot *p, const stage_statistics *seen, path_statistics *paths) {
  for (int m = 0; m < p->marginals; m++) {
    stage_statistics *own = &paths[m].at_stage[paths[m].count++];
    *own = *seen;
    own->range = p->ranges[m];
    for (int a = 0; a < p->setting->dims; a++) {
      const double margin = (own->range.high[a] - own->range.low[a]) * PILOT_RANGE_MARGIN;
      own->range.low[a] -= margin;
      own->range.high[a] += margin;
    }
  }
}

/* Those of the user's ranges, and no bias. Check memory->failed afterwards. */
static cv_field make_walls(const fesfm_cv *cv, arena *memory) {
  const cv_range everywhere = {{-1e6, -1e6, -1e6}, {1e6, 1e6, 1e6}};
  const cv_grid grid = grid_make(cv->transforms, MARGINAL_DIMS(cv->dims), &everywhere, 4);
  cv_field walls = field_make(&grid, memory);
  for (int a = 0; a < grid.dims; a++)
    if (cv->transforms[a].confined) walls.wall = (float)SOFTEST_WALL;
  return walls;
}

static fesfm_status measure_cold(pilot *p, stage_statistics *seen, energy_statistics *cold) {
  const ensemble *e = p->ensemble;
  double sum = 0, squares = 0;
  p->stage.t = 1;
  TRY(dwell(p, COLD_START_MOVES, PILOT_MOVE, seen));
  for (int k = 0; k < COLD_MOVES; k++) {
    TRY(look(p, PILOT_LONG_MOVE, seen));
    for (const walker *w = e->monitored->walkers; w < e->monitored->walkers + ensemble_monitored(e);
         w++, cold->count++) {
      sum += w->target;
      squares += square(w->target);
    }
  }
  cold->mean = sum / cold->count;
  cold->spread = sqrt(fmax(0, squares / cold->count - square(cold->mean)));
  p->stage.t = 0;
  return FESFM_OK;
}

/* At t = 0. Walkers that are kept get there from the start, which is cold. */
static fesfm_status settle_in(pilot *p, stage_statistics *seen, energy_statistics *cold) {
  ensemble *e = p->ensemble;
  const int keeps = e->prior->keeps_walkers;
  TRY(ensemble_run(e, &p->data, start, NULL));
  if (keeps && p->stage.t < 1 && e->engine->plan.atoms >= FEW_ATOMS)
    TRY(measure_cold(p, seen, cold));
  TRY(dwell(p, PILOT_START_MOVES, PILOT_SHORT_MOVE, seen));
  if (!keeps) return FESFM_OK;
  TRY(dwell(p, PILOT_END_MOVES, PILOT_LONG_MOVE, seen));
  TRY(ensemble_run(e, &p->data, keep, NULL));
  return ensemble_require_whole(e);
}

fesfm_status pilot_run(ensemble *e, const plan_setting *setting, int prior_is_target, arena *memory,
                       energy_statistics *cold, path_statistics *out) {
  SCRATCH(scratch);
  pilot p = {.ensemble = e,
             .setting = setting,
             .stage = {.t = prior_is_target, .step = PILOT_FIRST_STEP, .sampled = -1},
             .observed = NEW(&scratch, walker_statistics, ensemble_monitored(e)),
             .values = NEW(&scratch, double, ensemble_monitored(e)),
             .marginals = MARGINALS(e->target->cv->dims),
             .walls = make_walls(e->target->cv, &scratch)};
  if (p.walls.wall > 0) p.data = (cycle_data){.windows = 1, .biases = p.stage.bias[0] = &p.walls};
  for (int m = 0; m < p.marginals; m++)
    out[m] = (path_statistics){.at_stage = NEW(memory, stage_statistics, MOST_PILOT_STAGES)};
  if (scratch.failed || memory->failed) return OUT_OF_MEMORY();
  stage_statistics seen = {0};
  TRY(settle_in(&p, &seen, cold));
  for (record(&p, &seen, out); p.stage.t < 1; record(&p, &seen, out)) {
    const double next = p.stage.t + fmin(PILOT_STAGE_LENGTH / seen.spread, PILOT_LONGEST_STAGE);
    if (out->count == MOST_PILOT_STAGES || next == p.stage.t)
      return FAIL(
          FESFM_BAD_SYSTEM,
          "The prior is too far from the target, or the potential overflows in it: %d stages reach "
          "only t = %.3g. Choose a closer prior, such as temper with a lower Thigh",
          out->count, p.stage.t);
    p.stage.t = fmin(next, 1);
    p.stage.switching = 1;

    TRY(next < 1 ? dwell(&p, PILOT_STAGE_MOVES, PILOT_SHORT_MOVE, &seen)
                 : dwell(&p, PILOT_END_MOVES, PILOT_MOVE, &seen));
  }
  for (int m = 0; m < p.marginals; m++) {
    path_widen(&out[m]);
    out[m].least_wall = p.walls.wall;
    out[m].motion = measure_motion(e, m);
  }
  return FESFM_OK;
}
