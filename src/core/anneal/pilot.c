#include "anneal/survey.h"
#include "base/error.h"
#include "base/numeric.h"

enum { MOST_STAGES = 4000 };

typedef struct pilot {
  crowd *crowd;
  move_stage stage;
  glimpse *glimpses;
  double *values;
} pilot;

static void start(void *context, int index) {
  crowd *c = ((pilot *)context)->crowd;
  population_start(c, &c->populations[index], UINT32_MAX);
}

static void advance(void *context, int index) {
  const pilot *p = context;
  population_move(p->crowd, &p->crowd->populations[index], &p->stage, NULL);
}

/* Moves all walkers, widens `seen->range` to them, and corrects the step. */
static void look(pilot *p, int length, sighting *seen) {
  const crowd *c = p->crowd;
  p->stage.length = length;
  crowd_each(c, advance, p);
  p->stage.switching = 0;
  double offset = INFINITY;
  for (int i = 0; i < c->count * c->size; i++) {
    const walker *w = &c->populations[i / c->size].walkers[i % c->size];
    if (!isfinite(w->log_weight)) continue;
    range_include(&seen->range, c->problem->cv->dims, w->s);
    offset = fmin(offset, w->gap);
  }
  for (int i = 0; i < c->count; i++)
    glimpse_take(c, &c->populations[i], offset, p->glimpses + i * glimpse_count(c));
  sighting_measure(p->glimpses, c->count * glimpse_count(c), p->values, seen);
  seen->t = p->stage.t;
  seen->step = p->stage.step = fmin(p->stage.step * step_correction(seen->rejection), 1e3);
}

/* Stays at a stage for `moves` moves, and for longer while the step is much too long. */
static fesfm_status dwell(pilot *p, int moves, int length, sighting *seen) {
  for (int k = 0; k < moves || (seen->rejection > 3 * REJECTION_AIM && k < moves + 30); k++) {
    if (k <= moves / 2) seen->range = range_empty();
    look(p, length, seen);
    TRY(crowd_check_energies(p->crowd));
  }
  if (!(seen->range.low[0] <= seen->range.high[0]))
    return FAIL(FESFM_BAD_SYSTEM,
                "The potential overflows for every walker at t = %.3g. Choose a prior closer to "
                "the target: a "
                "lower Thigh, or a smaller sigma",
                seen->t);
  if (seen->rejection > 3 * REJECTION_AIM || seen->step < 1e-7)
    return FAIL(FESFM_BAD_SYSTEM,
                "The walkers cannot move at t = %.3g: the potential overflows or is singular where "
                "they are. "
                "Lower Thigh or sigma, or give the atoms a repulsive core",
                seen->t);
  for (int a = 0; a < p->crowd->problem->cv->dims; a++) {
    const double margin = (seen->range.high[a] - seen->range.low[a]) / 2;
    seen->range.low[a] -= margin;
    seen->range.high[a] += margin;
  }
  return FESFM_OK;
}

fesfm_status survey_pilot(crowd *c, arena *memory, survey *out) {
  SCRATCH(scratch);
  const int watched = c->count * glimpse_count(c);
  pilot p = {c,
             {.step = 0.2, .record = -1},
             NEW(&scratch, glimpse, watched),
             NEW(&scratch, double, watched)};
  *out = (survey){.count = 1, .sightings = NEW(memory, sighting, MOST_STAGES)};
  if (scratch.failed || memory->failed) return OUT_OF_MEMORY();
  sighting *seen = out->sightings;
  if (crowd_is_hot(c) && c->problem->plan.prior.factor == 1) p.stage.t = 1;

  crowd_each(c, start, &p);
  TRY(dwell(&p, 16, 8, seen));
  if (crowd_is_hot(c)) {
    TRY(dwell(&p, 8, 32, seen));
    for (int i = 0; i < c->count; i++) population_keep(c, &c->populations[i]);
  }
  for (; p.stage.t < 1; out->count++) {
    const double next = p.stage.t + fmin(0.6 / seen->spread, 0.2);
    if (out->count == MOST_STAGES || next == p.stage.t)
      return FAIL(FESFM_BAD_SYSTEM,
                  "The prior is too far from the target, or the potential overflows in it: %d "
                  "stages reach only t = %.3g. Choose a closer prior, "
                  "such as temper with a lower Thigh",
                  out->count, p.stage.t);
    p.stage.t = fmin(next, 1);
    p.stage.switching = 1;
    TRY(dwell(&p, p.stage.t < 1 ? 2 : 8, p.stage.t < 1 ? 8 : 16, ++seen));
  }
  survey_widen(out);
  out->swing = survey_swing(c);
  return FESFM_OK;
}
