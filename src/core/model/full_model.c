#include "backend/real_double.h"

#include "model/full_model.h"

#include "base/ode.h"
#include "kernel/prior_draw.h"

enum { BATCH = 128, STEPS = 16 };

struct full_model_work {
  const full_model *full;
  drift_work drift;
  int count;
  double *x, *stages;
};

void full_model_free(full_model *w) {
  fesfm_cv_free(w->cv);
  fesfm_system_free(w->system);
  arena_free(&w->memory);
}

full_model_work *full_model_work_make(const full_model *w, arena *memory) {
  const int size = BATCH * 3 * w->system->atoms;
  const full_model_work work = {w, drift_work_make(&w->drift, BATCH, 0, memory), 0,
                                NEW(memory, double, size), NEW(memory, double, 3 * size)};
  return COPY(memory, full_model_work, &work, 1);
}

static void velocity(void *context, const double *x, double progress, double *b) {
  full_model_work *work = context;
  drift_evaluate(&work->full->drift, &work->drift, work->count, x, progress, b);
}

void full_model_draw(full_model_work *work, double progress, uint32_t seed, int64_t first,
                     int64_t count, double *rows) {
  const full_model *w = work->full;
  const int n = 3 * w->system->atoms;
  for (int64_t done = 0; done < count; done += BATCH) {
    work->count = count - done < BATCH ? (int)(count - done) : BATCH;
    for (int i = 0; i < work->count; i++) {
      const int64_t index = first + done + i;
      const move_key key = {seed, (uint32_t)index, (uint32_t)(index >> 32), KEY_SAMPLE};
      k_draw_vibration(&w->parameters, n / 3, w->system->moves, key, work->stages, work->x + i * n);
      k_draw_orientation(&w->parameters, n / 3, w->system->moves, key, work->x + i * n);
    }
    runge_kutta(velocity, work, progress, STEPS, work->count * n, work->x, work->stages);
    for (int i = 0; i < work->count; i++)
      cv_coordinates(w->cv, work->x + i * n, rows + (done + i) * w->cv->dims);
  }
}
