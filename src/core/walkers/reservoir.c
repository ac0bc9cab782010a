#include "walkers/reservoir.h"

#include <float.h>
#include <gsl/gsl_statistics_float.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/random.h"

static size_t row_size(const reservoir *r) { return (SAMPLE_S + r->dims) * sizeof *r->rows; }

static sample_list list_of(const reservoir *r, int block) {
  return (sample_list){r->dims, MAX_POPULATIONS, (int)r->blocks[block].count,
                       r->rows + (size_t)block * r->capacity * (SAMPLE_S + r->dims)};
}

reservoir reservoir_make(const ensemble *e, joint_bias bias, arena *memory) {
  reservoir r = {.dims = e->target->cv->dims, .seed = e->shape.seed, .bias = bias};
  if (bias.marginals == 1) return r;
  r.capacity = (int)(MOST_JOINT_NUMBERS / (e->blocks * (SAMPLE_S + r.dims)));
  r.rows = arena_alloc(memory, (size_t)e->blocks * r.capacity, row_size(&r));
  r.spare = NEW(memory, float, e->blocks *r.capacity);
  for (int i = 0; i < e->blocks; i++) r.blocks[i].threshold = -DBL_MAX;
  return r;
}

static double log_importance(const reservoir *r, const float *row) {
  double s[FESFM_MAX_COMPONENTS];
  sample_coordinates(&(sample_list){r->dims, 1, 1, (float *)row}, 0, s);
  return *row - KEPT_BIAS_SHARE * joint_bias_value(r->bias, s);
}

/* Appends the row, if it survives. */
static void gamble(reservoir *r, int block, const float *row) {
  reservoir_block *b = &r->blocks[block];
  const uint64_t number = (uint64_t)b->offered++;
  random_stream stream = random_open(r->seed, RANDOM_FRAME, (uint32_t)number,
                                     (uint32_t)(number >> 32), 1 + (uint32_t)block);
  const double lack = fmax(b->threshold - log_importance(r, row), 0);
  if (log(random_uniform(&stream)) > -lack) return;
  const sample_list own = list_of(r, block);
  float *kept = memmove(sample_row(&own, own.count), row, row_size(r));
  kept[0] += (float)lack;
  kept[SAMPLE_BLOCK] = (float)block;
  b->count++;
}

static void thin(reservoir *r, int block) {
  const sample_list own = list_of(r, block);
  float *importances = r->spare + block * r->capacity;
  for (int i = 0; i < own.count; i++)
    importances[i] = (float)log_importance(r, sample_row(&own, i));
  const double low =
      gsl_stats_float_select(importances, 1, (size_t)own.count, (size_t)own.count / 2);
  r->blocks[block].threshold = fmax(low, r->blocks[block].threshold) + THRESHOLD_RISE;
  r->blocks[block].count = 0;
  for (int i = 0; i < own.count; i++) gamble(r, block, sample_row(&own, i));
}

void reservoir_offer(reservoir *r, int block, const float *row) {
  while (r->blocks[block].count == r->capacity) thin(r, block);
  gamble(r, block, row);
}

void reservoir_take(reservoir *r, const ensemble *e, int block, double cut) {
  const walker *first = e->monitored[block].walkers;
  for (const walker *w = first; w < first + e->shape.monitored_size; w++) {
    if (!joint_bias_holds(r->bias, w->s)) continue;
    float row[SAMPLE_S + FESFM_MAX_COMPONENTS] = {
        (float)(w->log_weight - cut + joint_bias_value(r->bias, w->s))};
    for (int a = 0; a < r->dims; a++) {
      const cv_transform *c = &e->target->cv->transforms[a];
      row[SAMPLE_S + a] = (float)transform_confine(c, w->s[a]);
    }
    if (fabsf(*row) < MOST_LOG_WEIGHT) reservoir_offer(r, block, row);
  }
}

void reservoir_share(reservoir *r, const ensemble *e) {
  if (!r->capacity) return;
  ensemble_share(e, r->blocks, sizeof *r->blocks, 1);
  ensemble_share(e, r->rows, r->capacity * row_size(r), 1);
}

fesfm_status reservoir_list(const reservoir *r, int blocks, arena *memory, sample_list *out) {
  int count = 0;
  for (int i = 0; i < blocks; i++) count += (int)r->blocks[i].count;
  *out = (sample_list){r->dims, blocks, 0, arena_alloc(memory, (size_t)count + 1, row_size(r))};
  if (!out->rows) return OUT_OF_MEMORY();
  for (int i = 0; i < blocks && count > 0; i++) {
    const sample_list own = list_of(r, i);
    memcpy(sample_row(out, out->count), own.rows, own.count * row_size(r));
    out->count += own.count;
  }
  return FESFM_OK;
}
