/* Walkers in the host's memory. Each population is a thread batch, and so a task for one thread. */
#include "backend/real_double.h"

#include <stdlib.h>
#include <string.h>

#include "backend/local_walkers.h"
#include "base/error.h"
#include "kernel/features.h"
#include "kernel/resample.h"

typedef struct population {
  move_key key; /* of its first walker and next move */
  population_state state;
  int weighings;
  double *x, *hot_x, *spare_x;
  walker *walkers, *spare_walkers;
  int *ancestors;
  void *work, *drift_work;
} population;

typedef struct local_walkers {
  arena memory, course_memory;
  const move_plan *plan;
  const backend *engine;
  local_shape shape;
  epoch_data course;
  size_t n; /* coordinates of a walker */
  population *populations[MAX_POPULATIONS]; /* apart, so that threads share no cache line */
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
  const size_t numbers = (size_t)shape->size * h->n;
  for (int i = 0; i < shape->count; i++) {
    const population p = {
        .key = {.seed = shape->seed, .walker = (uint32_t)((shape->first + i) * shape->size)},
        .x = NEW(&h->memory, double, numbers),
        .hot_x = NEW(&h->memory, double, is_kept(h) ? numbers : 0),
        .spare_x = NEW(&h->memory, double, numbers),
        .walkers = NEW(&h->memory, walker, shape->size),
        .spare_walkers = NEW(&h->memory, walker, shape->size),
        .ancestors = NEW(&h->memory, int, shape->size),
        .work = arena_alloc(&h->memory, 1, engine->workspace(plan))};
    h->populations[i] = COPY(&h->memory, population, &p, 1);
    if (h->memory.failed) return OUT_OF_MEMORY();
    for (int w = 0; w < shape->size && is_kept(h); w++) copy_rows(h, p.hot_x + w * h->n, x, 1);
  }
  return FESFM_OK;
}

static fesfm_status trade_hot(void *context, int load, double *x) {
  const local_walkers *h = context;
  for (int i = 0; i < h->shape.count; i++, x += h->shape.size * h->n) {
    double *own = h->populations[i]->hot_x;
    copy_rows(h, load ? own : x, load ? x : own, h->shape.size);
  }
  return FESFM_OK;
}

static fesfm_status open_course(void *context, const epoch_data *course) {
  local_walkers *h = context;
  h->course = *course;
  arena_free(&h->course_memory);
  for (int i = 0; i < h->shape.count && course->drift; i++)
    h->populations[i]->drift_work =
        NEW(&h->course_memory, double, k_drift_workspace(course->drift) * h->engine->lanes);
  return h->course_memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

static void start(void *context, int batch, uint32_t epoch) {
  const local_walkers *h = context;
  population *p = h->populations[batch];
  p->key.epoch = epoch;
  p->key.move = 0;
  p->weighings = 0;
  memset(p->walkers, 0, (size_t)h->shape.size * sizeof *p->walkers);
  if (is_kept(h)) copy_rows(h, p->x, p->hot_x, h->shape.size);
  else h->engine->draw(h->plan, p->key, h->shape.size, p->x, p->walkers, p->work);
}

static void resample(const local_walkers *h, population *p) {
  for (int w = 0; w < h->shape.size; w++) {
    copy_rows(h, p->spare_x + w * h->n, p->x + p->ancestors[w] * h->n, 1);
    p->spare_walkers[w] = p->walkers[p->ancestors[w]];
    p->spare_walkers[w].log_weight = p->state.log_z;
  }
  copy_rows(h, p->x, p->spare_x, h->shape.size);
  memcpy(p->walkers, p->spare_walkers, (size_t)h->shape.size * sizeof *p->walkers);
}

static void move(void *context, int batch, const move_stage *stage, int window) {
  const local_walkers *h = context;
  population *p = h->populations[batch];
  h->engine->move(h->plan, stage, p->key, p->state.log_z, h->shape.size, p->x, p->walkers,
                  stage->sampled >= 0 ? &h->course.accumulators[window][batch] : NULL, p->work);
  if (k_reweighs(stage, p->key)) {
    if (k_weigh(p->walkers, h->shape.size, p->key, &p->state, p->ancestors)) resample(h, p);
    if (p->weighings < h->course.weighings)
      h->course.log_z[p->weighings++ * h->shape.count + batch] = p->state.log_z;
  }
  p->key.move++;
}

static void transport(void *context, int batch, const transport_step *step) {
  const local_walkers *h = context;
  const population *p = h->populations[batch];
  h->engine->transport(h->plan, h->course.drift, step, p->key, h->shape.size, p->x, p->walkers,
                       p->work, p->drift_work);
}

static void keep(void *context, int batch) {
  const local_walkers *h = context;
  copy_rows(h, h->populations[batch]->hot_x, h->populations[batch]->x, h->shape.size);
}

static void show(void *context, int batch, int with_x, monitored_walkers *monitored) {
  const local_walkers *h = context;
  const population *p = h->populations[batch];
  for (int i = 0; i < h->shape.monitored_size && batch < h->shape.shown; i++) {
    const int w = MONITORED_WALKER(h->shape, i);
    monitored[batch].walkers[i] = p->walkers[w];
    if (with_x) copy_rows(h, monitored[batch].x + i * h->n, p->x + w * h->n, 1);
  }
}

static fesfm_status close_course(void *context, population_state *states) {
  const local_walkers *h = context;
  for (int i = 0; i < h->shape.count; i++) states[i] = h->populations[i]->state;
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
