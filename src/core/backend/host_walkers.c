/* Walkers in the host's memory. A thread batch, which is a task for one thread, is one population,
 * or as many small ones as fill a vector. */
#include "backend/real_double.h"

#include <stdlib.h>
#include <string.h>

#include "backend/local_walkers.h"
#include "base/error.h"
#include "base/numeric.h"
#include "kernel/features.h"
#include "kernel/resample.h"

typedef struct host_batch {
  int first, populations, count; /* among the local populations; how many; their walkers */
  move_key key; /* of its first walker and next move */
  population_state states[MAX_POPULATIONS];
  int weighings;
  double *x, *hot_x, *spare_x;
  walker *walkers, *spare_walkers;
  int *ancestors;
  void *work, *drift_work;
} host_batch;

typedef struct local_walkers {
  arena memory, course_memory;
  const move_plan *plan;
  const backend *engine;
  local_shape shape;
  cycle_data course;
  size_t n; /* coordinates of a walker */
  int count;
  host_batch *batches[MAX_POPULATIONS]; /* apart, so that threads share no cache line */
} local_walkers;

static int is_kept(const local_walkers *h) { return h->plan->prior.form == PRIOR_SCALED_TARGET; }

static void copy_rows(const local_walkers *h, double *to, const double *from, int walkers) {
  memcpy(to, from, sizeof *to * h->n * (size_t)walkers);
}

static void destroy(void *context) {
  local_walkers *h = context;
  arena_free(&h->memory);
  arena_free(&h->course_memory);
  free(h);
}

static fesfm_status create(const move_plan *plan, const backend *engine, const local_shape *shape,
                           const double *x, void **out) {
  local_walkers *h = *out = calloc(1, sizeof *h);
  if (!h) return OUT_OF_MEMORY();
  *h = (local_walkers){
      .plan = plan, .engine = engine, .shape = *shape, .n = 3 * (size_t)plan->atoms};
  for (int first = 0; first < shape->count; first += shape->batched) {
    const int populations = int_min(shape->batched, shape->count - first),
              count = populations * shape->size;
    const host_batch b = {
        .first = first,
        .populations = populations,
        .count = count,
        .key = {.seed = shape->seed, .walker = (uint32_t)((shape->first + first) * shape->size)},
        .x = NEW(&h->memory, double, count * h->n),
        .hot_x = NEW(&h->memory, double, is_kept(h) ? count * h->n : 0),
        .spare_x = NEW(&h->memory, double, shape->size * h->n),
        .walkers = NEW(&h->memory, walker, count),
        .spare_walkers = NEW(&h->memory, walker, shape->size),
        .ancestors = NEW(&h->memory, int, shape->size),
        .work = arena_alloc(&h->memory, 1, engine->workspace(plan))};
    h->batches[h->count++] = COPY(&h->memory, host_batch, &b, 1);
    if (h->memory.failed) return OUT_OF_MEMORY();
    for (int w = 0; w < count && is_kept(h); w++) copy_rows(h, b.hot_x + w * h->n, x, 1);
  }
  return FESFM_OK;
}

static fesfm_status trade_hot(void *context, int load, double *x) {
  const local_walkers *h = context;
  for (int i = 0; i < h->count; x += h->batches[i++]->count * h->n) {
    const host_batch *b = h->batches[i];
    copy_rows(h, load ? b->hot_x : x, load ? x : b->hot_x, b->count);
  }
  return FESFM_OK;
}

static fesfm_status open_course(void *context, const cycle_data *course) {
  local_walkers *h = context;
  h->course = *course;
  arena_free(&h->course_memory);
  for (int i = 0; i < h->count && course->drift; i++)
    h->batches[i]->drift_work =
        NEW(&h->course_memory, double, k_drift_workspace(course->drift) * h->engine->lanes);
  return h->course_memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static void start(void *context, int batch, uint32_t cycle) {
  const local_walkers *h = context;
  host_batch *b = h->batches[batch];
  b->key.cycle = cycle;
  b->key.move = 0;
  b->weighings = 0;
  memset(b->walkers, 0, (size_t)b->count * sizeof *b->walkers);
  if (is_kept(h)) copy_rows(h, b->x, b->hot_x, b->count);
  else h->engine->draw(h->plan, b->key, b->count, b->x, b->walkers, b->work);
}

/* One population of a batch, which is resampled if need be. */
static void weigh(const local_walkers *h, host_batch *b, int population, int evens_weights) {
  const int size = h->shape.size;
  walker *walkers = b->walkers + population * size;
  double *x = b->x + h->n * population * size;
  move_key key = b->key;
  key.walker += (uint32_t)(population * size);
  if (!k_weigh(walkers, size, evens_weights, key, &b->states[population], b->ancestors)) return;
  for (int w = 0; w < size; w++) {
    copy_rows(h, b->spare_x + w * h->n, x + b->ancestors[w] * h->n, 1);
    b->spare_walkers[w] = walkers[b->ancestors[w]];
    b->spare_walkers[w].log_weight = b->states[population].log_z;
  }
  copy_rows(h, x, b->spare_x, size);
  memcpy(walkers, b->spare_walkers, (size_t)size * sizeof *walkers);
}

static void move(void *context, int batch, const move_stage *stage, int window) {
  const local_walkers *h = context;
  host_batch *b = h->batches[batch];
  const walker_populations of = {
      h->shape.size, b->states,
      stage->sampled >= 0 ? &h->course.accumulators[window][b->first] : NULL};
  h->engine->move(h->plan, stage, b->key, of, b->count, b->x, b->walkers, b->work);
  const int reweighs = k_reweighs(stage, b->key);
  for (int p = 0; p < b->populations && reweighs; p++) {
    weigh(h, b, p, stage->evens_weights);
    if (b->weighings < h->course.weighings)
      h->course.log_z[b->weighings * h->shape.count + b->first + p] = b->states[p].log_z;
  }
  b->weighings += reweighs;
  b->key.move++;
}

static void transport(void *context, int batch, const transport_step *step) {
  const local_walkers *h = context;
  const host_batch *b = h->batches[batch];
  h->engine->transport(h->plan, h->course.drift, step, b->key, b->count, b->x, b->walkers, b->work,
                       b->drift_work);
}

static void keep(void *context, int batch) {
  const local_walkers *h = context;
  const host_batch *b = h->batches[batch];
  copy_rows(h, b->hot_x, b->x, b->count);
}

static void show(void *context, int batch, int with_x, monitored_walkers *monitored) {
  const local_walkers *h = context;
  const host_batch *b = h->batches[batch];
  for (int p = 0; p < b->populations && b->first + p < h->shape.shown; p++)
    for (int i = 0; i < h->shape.monitored_size; i++) {
      const int w = p * h->shape.size + MONITORED_WALKER(h->shape, i);
      monitored[b->first + p].walkers[i] = b->walkers[w];
      if (with_x) copy_rows(h, monitored[b->first + p].x + i * h->n, b->x + w * h->n, 1);
    }
}

static fesfm_status close_course(void *context, population_state *states) {
  const local_walkers *h = context;
  for (int i = 0; i < h->shape.count; i++)
    states[i] = h->batches[i / h->shape.batched]->states[i % h->shape.batched];
  return FESFM_OK;
}

const walker_backend host_walkers = {.create = create,
                                     .destroy = destroy,
                                     .trade_hot = trade_hot,
                                     .open = open_course,
                                     .start = start,
                                     .move = move,
                                     .transport = transport,
                                     .keep = keep,
                                     .show = show,
                                     .close = close_course};
