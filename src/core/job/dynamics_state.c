/* Saves a job in the caller's dynamics, and takes it up again. The bias follows from the samples,
 * so it is not saved. */
#include <float.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "job/dynamics.h"
#include "job/saved_state.h"

#define LARGE 1e100

/* A number with an index in its name. It may be infinite if the bounds are. */
static void real_of(archive *a, const char *name, int index, double *value, double low,
                    double high) {
  char key[48] = "";
  words_append(key, sizeof key, "%s.%d", name, index);
  archive_real(a, key, value, low, high);
}

static void ends_of(archive *a, const char *name, int axis, double *low, double *high) {
  real_of(a, name, 2 * axis, low, -INFINITY, INFINITY);
  real_of(a, name, 2 * axis + 1, high, -INFINITY, INFINITY);
}

/* What followed from the first box. */
static void goal_of(archive *a, fesfm_dynamics *d) {
  for (int k = 0; k < 2 * d->goal.dims; k++) {
    cv_transform *c = k % 2 ? &d->goal.shown[k / 2] : &d->goal.transforms[k / 2];
    real_of(a, "chart_low", k, &c->low, c->periodic ? -LARGE : -INFINITY, LARGE);
    real_of(a, "chart_high", k, &c->high, nextafter(c->low, LARGE), c->periodic ? LARGE : INFINITY);
    real_of(a, "chart_period", k, &c->period, 0, LARGE);
  }
  archive_array(a, NAMED("cutoffs"), TENSOR_F64, d->cutoffs, FESFM_MAX_CVS);
  if (archive_has(a, "term_cutoff"))
    archive_real(a, "term_cutoff", &d->cutoffs[FESFM_MAX_CVS], 1e-200, LARGE);
}

static void course_of(archive *a, learner *l) {
  learner_course *c = &l->course;
  archive_real(a, "steps", &c->steps, 0, 1e15);
  archive_real(a, "next_renewal", &c->next_renewal, 0, 1e16);
  archive_real(a, "next_review", &c->next_review, 0, 1e16);
  archive_real(a, "observations", &c->observations, 0, LARGE);
  archive_real(a, "freedom", &c->freedom, 0, LARGE);
  archive_real(a, "grown_step", &c->grown_step, 0, 1e15);
  archive_real(a, "grown_volume", &c->grown_volume, 0, DBL_MAX);
  archive_real(a, "error", &c->assessment.error, 0, INFINITY);
  archive_real(a, "volume", &c->assessment.volume, 0, DBL_MAX);
  archive_int(a, "allowed", &l->allowed, 1, (1 << ESTIMATORS) - 1);
  archive_int(a, "knots", &l->plan.knots, 4, MOST_KNOTS(l->goal->dims));
  archive_real(a, "relief", &l->plan.relief, 0, LARGE);
  for (int e = 0; e < ESTIMATORS; e++) real_of(a, "share", e, &l->plan.shares[e], 0, 1);
  for (int i = 0; i < l->goal->dims; i++) {
    real_of(a, "moved", i, &c->moved[i], 0, DBL_MAX);
    real_of(a, "thermal", i, &c->thermal[i], 0, DBL_MAX);
    real_of(a, "jumps", i, &c->jumps[i], 0, 1e15);
    real_of(a, "passes", i, &c->passes[i], 0, 1e15);
    real_of(a, "pass_span", i, &c->pass_span[i], 0, LARGE);
    real_of(a, "closed", i, &c->assessment.closed[i], 0, 1);
    real_of(a, "pace", i, &l->plan.pace[i], 0, LARGE);
    real_of(a, "noise", i, &l->plan.noise[i], 0, INFINITY);
    ends_of(a, "limits", i, &c->limits.low[i], &c->limits.high[i]);
    ends_of(a, "covered", i, &c->assessment.covered.low[i], &c->assessment.covered.high[i]);
  }
}

/* The blocks are stored in single precision, which is ample for their noise. */
static fesfm_status blocks_of(archive *a, histogram *h, arena *memory) {
  const int size = grid_size(&h->grid) * h->width;
  for (int b = 0; b < BLOCKS; b++) {
    if (h->notes[b].samples == 0) continue;
    float *stored = NEW(memory, float, size);
    if (!stored) return OUT_OF_MEMORY();
    for (int k = 0; k < size; k++) stored[k] = (float)h->blocks[b][k];
    archive_array(a, NUMBERED("block.%d", b), TENSOR_F32, stored, (size_t)size);
    for (int k = 0; k < size && a->loading; k++) h->blocks[b][k] = stored[k];
  }
  return FESFM_OK;
}

static fesfm_status histogram_of(archive *a, histogram *h, const cv_transform *transforms,
                                 arena *memory) {
  cv_grid *grid = &h->grid;
  archive_int(a, "open_block", &h->open, 0, BLOCKS - h->lanes);
  archive_array(a, NAMED("block_notes"), TENSOR_F64, h->notes, BLOCKS * DOUBLES(block_notes));
  if (a->status != FESFM_OK || h->open % h->lanes != 0)
    return a->status != FESFM_OK ? a->status : FAIL(FESFM_BAD_INPUT, "its blocks are out of order");
  if (histogram_notes(h, 0).samples == 0) return FESFM_OK;
  for (int i = 0; i < grid->dims; i++) {
    grid->periodic[i] = transforms[i].periodic;
    real_of(a, "grid_low", i, &grid->low[i], -LARGE, LARGE);
    real_of(a, "grid_step", i, &grid->step[i], 1e-200, LARGE);
    const cv_range nodes = grid_range(grid);
    const double slack = grid->periodic[i] ? LARGE : 0;
    real_of(a, "seen", 2 * i, &h->seen.low[i], nodes.low[i] - slack, nodes.high[i] + slack);
    real_of(a, "seen", 2 * i + 1, &h->seen.high[i], h->seen.low[i], nodes.high[i] + slack);
  }
  archive_array(a, NAMED("totals"), TENSOR_F64, h->totals,
                (size_t)grid_size(grid) * h->total_width);
  return blocks_of(a, h, memory);
}

/* Frames that were saved for a larger dump than is now asked for are thinned out. */
static fesfm_status trail_of(archive *a, trail *t, const fesfm_box *shape, arena *memory) {
  enum { BOX_NUMBERS = 9 };
  trail saved = *t;
  archive_int(a, "frames", &saved.count, 0, 100000000);
  archive_real(a, "frame_stride", &saved.stride, 1, 1e16);
  if (saved.count == 0 || t->capacity == 0) return a->status;
  archive_expect(a, NAMED("frame_steps"), saved.count);
  TRY(a->status);
  if (a->loading) {
    const int count = saved.count;
    t->stride = saved.stride;
    TRY(trail_init(&saved, count, t->atoms, memory));
    saved.count = count;
  }
  double *boxes = NEW(memory, double, (saved.count * BOX_NUMBERS));
  if (!boxes) return OUT_OF_MEMORY();
  for (int k = 0; k < saved.count; k++) {
    const fesfm_box *b = &saved.boxes[k];
    const double numbers[] = {b->low[0],    b->low[1], b->low[2], b->length[0], b->length[1],
                              b->length[2], b->xy,     b->xz,     b->yz};
    memcpy(boxes + k * BOX_NUMBERS, numbers, sizeof numbers);
  }
  archive_array(a, NAMED("frame_steps"), TENSOR_F64, saved.steps, (size_t)saved.count);
  archive_array(a, NAMED("frame_boxes"), TENSOR_F64, boxes, (size_t)saved.count * BOX_NUMBERS);
  archive_array(a, NAMED("frame_rows"), TENSOR_F64, saved.rows,
                saved.count * frame_width(t->atoms));
  for (int k = 0; k < saved.count && a->loading && a->status == FESFM_OK; k++) {
    const double *row = saved.rows + k * frame_width(t->atoms), *n = boxes + k * BOX_NUMBERS;
    fesfm_box box = {
        shape->dimension, {0}, {n[0], n[1], n[2]}, {n[3], n[4], n[5]}, n[6], n[7], n[8]};
    memcpy(box.periodic, shape->periodic, sizeof box.periodic);
    if (saved.steps[k] >= 1)
      trail_offer(t, saved.steps[k], row[0], row + FRAME_S, &box, row + FRAME_X);
  }
  return a->status;
}

static fesfm_status state_of(archive *a, fesfm_dynamics *d, arena *memory) {
  goal_of(a, d);
  course_of(a, &d->learner);
  TRY(histogram_of(a, &d->learner.histogram, d->goal.transforms, memory));
  TRY(trail_of(a, &d->trail, &d->part->box, memory));
  return measurements_archive(a, &d->measured, d->goal.dims);
}

fesfm_status fesfm_dynamics_save(fesfm_dynamics *d, void **state, int64_t *size) {
  SCRATCH(scratch);
  __attribute__((cleanup(archive_close))) archive a = {0};
  TRY(saved_state_start(&a, SAVED_DYNAMICS));
  archive_array(&a, NAMED("identity"), TENSOR_F64, &d->identity, DOUBLES(identity));
  archive_int(&a, "lanes", &d->learner.histogram.lanes, 1, MOST_LANES);
  TRY(state_of(&a, d, &scratch));
  return saved_state_finish(&a, state, size);
}

fesfm_status dynamics_load(fesfm_dynamics *d, const void *state, int64_t size) {
  SCRATCH(scratch);
  __attribute__((cleanup(archive_close))) archive a = {.loading = 1};
  identity saved = {0};
  int lanes = 1;
  TRY(saved_state_open(&a, SAVED_DYNAMICS, state, size));
  archive_array(&a, NAMED("identity"), TENSOR_F64, &saved, DOUBLES(identity));
  archive_int(&a, "lanes", &lanes, 1, MOST_LANES);
  if (BLOCKS % lanes != 0) a.status = FAIL(FESFM_BAD_INPUT, "its lanes do not divide its blocks");
  TRY(saved_state_damaged(a.status));
  TRY(identity_require_saved(&saved, &d->identity));
  TRY(learner_init(&d->learner, &d->goal, lanes));
  TRY(saved_state_damaged(state_of(&a, d, &scratch)));
  d->steps = (int64_t)d->learner.course.steps;
  return FESFM_OK;
}
