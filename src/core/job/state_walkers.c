#include <float.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "job/state.h"

/* Of the hot walkers. If they have more, some are saved, and the others start as copies
 * of those. */
#define MOST_NUMBERS 3e7

static fesfm_status hot_walkers(archive *a, const ensemble *c, arena *memory) {
  SCRATCH(scratch);
  const size_t n = 3 * (size_t)c->problem->plan.atoms;
  const int size = (int)clamp(MOST_NUMBERS / ((double)n * c->count), 1, c->size);
  const int count = int_min(
      c->total, c->count * (int)clamp(MOST_NUMBERS / ((double)n * c->count * size), 1, c->total));
  double *own = NEW(&scratch, double, n * c->shape.count * c->size),
         *saved = NEW(memory, double, (n * count * size));
  if (!own || !saved) return OUT_OF_MEMORY();
  if (!a->loading) {
    TRY(c->kind->trade_hot(c->local, 0, own));
    for (int i = 0; i < c->shape.count && c->shape.first + i < count; i++)
      memcpy(saved + n * size * (c->shape.first + i), own + n * c->size * i,
             n * size * sizeof *own);
    comm_merge(&c->problem->comm, saved, n * count * size * sizeof *saved);
  }
  archive_items(a, NAMED("hot"), TENSOR_F64, saved, (int[]){1, count, size, (int)n});
  if (!a->loading || a->status != FESFM_OK) return a->status;
  for (size_t e = 0; e < n * count * size; e++)
    if (!isfinite(saved[e])) return FAIL(FESFM_BAD_INPUT, "one of its walkers is not finite");
  for (int w = 0; w < c->shape.count * c->size; w++)
    memcpy(
        own + n * w,
        saved + n * ((size_t)((c->shape.first + w / c->size) % count) * size + w % c->size % size),
        n * sizeof *own);
  return c->kind->trade_hot(c->local, 1, own);
}

static void equilibration_of(archive *a, const ensemble *c, equilibration *s) {
  archive_items(a, NAMED("settle.sums"), TENSOR_F64, s->sums,
                (int[]){1, c->count, c->monitored_size, s->features * DOUBLES(equilibration_sums)});
  archive_items(a, NAMED("settle.samples"), TENSOR_F64, s->samples, (int[]){1, c->count, 1, 1});
  archive_real(a, "settle.moves", &s->moves, 0, DBL_MAX);
  archive_real(a, "settle.last_moves", &s->last_moves, 0, DBL_MAX);
  archive_real(a, "settle.fault", &s->statistic, 0, INFINITY);
  archive_text(a, "settle.culprit", s->culprit, sizeof s->culprit);
}

/* Any part of the frames is still an even sample. */
static void kept_frames(archive *a, frames *f) {
  int count = frames_count(f);
  archive_int(a, "frames", &count, 0, INT32_MAX);
  archive_real(a, "frames.offered", &f->offered, count, 1e15);
  if (count < f->capacity) f->offered = count;
  if (frames_count(f))
    archive_items(a, NAMED("frames"), TENSOR_F64, f->rows,
                  (int[]){1, frames_count(f), 1, (int)f->width});
}

fesfm_status state_of_walkers(archive *a, fesfm_job *job, arena *memory) {
  const ensemble *c = &job->ensemble;
  const int places[] = {1, c->count, c->monitored_size, 3 * job->problem.plan.atoms};
  archive_items(a, NAMED("witnesses"), TENSOR_F64, c->monitored->walkers,
                (int[]){1, c->count, c->monitored_size, DOUBLES(walker)});
  archive_items(a, NAMED("witnesses.x"), TENSOR_F64, c->monitored->x, places);
  kept_frames(a, &job->frames);
  if (!ensemble_is_hot(c)) return a->status;
  archive_items(a, NAMED("witnesses.hot_x"), TENSOR_F64, c->monitored->hot_x, places);
  equilibration_of(a, c, &job->equilibration);
  return hot_walkers(a, c, memory);
}
