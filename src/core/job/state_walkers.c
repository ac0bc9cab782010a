#include <float.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "job/state.h"

/* Beyond MOST_SAVED_NUMBERS, some are saved, and the others start as copies of those. */
static fesfm_status hot_walkers(archive *a, const ensemble *e, arena *memory) {
  SCRATCH(scratch);
  const size_t n = 3 * (size_t)e->engine->plan.atoms;
  const int size = (int)clamp(MOST_SAVED_NUMBERS / ((double)n * e->blocks), 1, e->size);
  const int count = int_min(
      e->populations, e->blocks * (int)clamp(MOST_SAVED_NUMBERS / ((double)n * e->blocks * size), 1,
                                             e->populations));
  double *own = NEW(&scratch, double, n * e->shape.count * e->size),
         *saved = NEW(memory, double, (n * count * size));
  if (!own || !saved) return OUT_OF_MEMORY();
  if (!a->loading) {
    TRY(e->kind->trade_hot(e->local, 0, own));
    for (int i = 0; i < e->shape.count && e->shape.first + i < count; i++)
      memcpy(saved + n * size * (e->shape.first + i), own + n * e->size * i,
             n * size * sizeof *own);
    comm_merge(&e->engine->comm, saved, n * count * size * sizeof *saved);
  }
  archive_items(a, NAMED("hot"), TENSOR_F64, saved, (int[]){1, count, size, (int)n});
  if (!a->loading || a->status != FESFM_OK) return a->status;
  for (size_t k = 0; k < n * count * size; k++)
    if (!isfinite(saved[k])) return FAIL(FESFM_BAD_INPUT, "one of its walkers is not finite");
  for (int w = 0; w < e->shape.count * e->size; w++)
    memcpy(
        own + n * w,
        saved + n * ((size_t)((e->shape.first + w / e->size) % count) * size + w % e->size % size),
        n * sizeof *own);
  return e->kind->trade_hot(e->local, 1, own);
}

/* Files without an audit have at most 256 bonds and 256 torsions. With more, the test starts anew.
 */
static void equilibration_of(archive *a, const ensemble *e, equilibration *s) {
  enum { OLD_LIMIT = 256 };
  if (!archive_has(a, "audit.count") &&
      int_max(e->target->system->bond_count, e->target->torsions.count) > OLD_LIMIT)
    return;
  archive_items(
      a, NAMED("settle.sums"), TENSOR_F64, s->sums,
      (int[]){1, e->blocks, e->shape.monitored_size, s->features * DOUBLES(equilibration_sums)});
  archive_items(a, NAMED("settle.samples"), TENSOR_F64, s->samples, (int[]){1, e->blocks, 1, 1});
  archive_real(a, "settle.moves", &s->moves, 0, DBL_MAX);
  archive_real(a, "settle.last_moves", &s->last_moves, 0, DBL_MAX);
  archive_real(a, "settle.fault", &s->statistic, 0, INFINITY);
  if (archive_has(a, "settle.pooled"))
    archive_real(a, "settle.pooled", &s->pooled_statistic, 0, DBL_MAX);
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

fesfm_status state_of_walkers(archive *a, const ensemble *e, equilibration *q, frames *f,
                              arena *memory) {
  const int places[] = {1, e->blocks, e->shape.monitored_size, 3 * e->engine->plan.atoms};
  char is_saved[DOUBLES(walker)];
  memset(is_saved, 1, sizeof is_saved);
  for (int k = state_cv_room(e); k < FESFM_MAX_COMPONENTS; k++)
    is_saved[offsetof(walker, s) / sizeof(double) + k] =
        is_saved[offsetof(walker, speed) / sizeof(double) + k] = 0;
  archive_trimmed(a, NAMED("witnesses"), e->monitored->walkers,
                  (int[]){1, e->blocks, e->shape.monitored_size, DOUBLES(walker)}, is_saved,
                  memory);
  archive_items(a, NAMED("witnesses.x"), TENSOR_F64, e->monitored->x, places);
  kept_frames(a, f);
  if (!e->monitored->hot_x) return a->status;
  archive_items(a, NAMED("witnesses.hot_x"), TENSOR_F64, e->monitored->hot_x, places);
  equilibration_of(a, e, q);
  return hot_walkers(a, e, memory);
}

void state_of_audit(archive *a, audit *kept) {
  if (!archive_has(a, "audit.count")) return;
  archive_int(a, "audit.count", &kept->count, 0, kept->capacity);
  archive_int(a, "audit.next", &kept->next, 0, int_min(kept->count, kept->capacity - 1));
  archive_array(a, NAMED("audit"), TENSOR_F64, kept->rows, kept->count * kept->width);
}
