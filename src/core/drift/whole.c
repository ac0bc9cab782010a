#include "backend/real_double.h"

#include "drift/whole.h"

#include "base/ode.h"
#include "kernel/sketch.h"

enum { BATCH = 128, STEPS = 16 };

struct whole_work {
  const whole *whole;
  drift_work drift;
  int count;
  double *x, *stages;
};

void whole_free(whole *w) {
  fesfm_cv_free(w->cv);
  fesfm_system_free(w->system);
  arena_free(&w->memory);
}

whole_work *whole_work_make(const whole *w, arena *memory) {
  const int size = BATCH * 3 * w->system->atoms;
  const whole_work work = {w, drift_work_make(&w->drift, BATCH, 0, memory), 0,
                           NEW(memory, double, size), NEW(memory, double, 3 * size)};
  return COPY(memory, whole_work, &work, 1);
}

static void velocity(void *context, const double *x, double progress, double *b) {
  whole_work *work = context;
  drift_evaluate(&work->whole->drift, &work->drift, work->count, x, progress, b);
}

void whole_draw(whole_work *work, double progress, uint32_t seed, int64_t first, int64_t count,
                double *rows) {
  const whole *w = work->whole;
  const int n = 3 * w->system->atoms;
  for (int64_t done = 0; done < count; done += BATCH) {
    work->count = count - done < BATCH ? (int)(count - done) : BATCH;
    for (int i = 0; i < work->count; i++) {
      const int64_t index = first + done + i;
      const move_key key = {seed, (uint32_t)index, (uint32_t)(index >> 32), KEY_SAMPLE};
      k_sketch_vibrate(&w->sketch, n / 3, w->system->moves, key, work->stages, work->x + i * n);
      k_sketch_orient(&w->sketch, n / 3, w->system->moves, key, work->x + i * n);
    }
    runge_kutta(velocity, work, progress, STEPS, work->count * n, work->x, work->stages);
    for (int i = 0; i < work->count; i++)
      cv_coordinates(w->cv, work->x + i * n, rows + (done + i) * w->cv->dims);
  }
}
