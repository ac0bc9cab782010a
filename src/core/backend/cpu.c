/* A back end for processors. It is compiled once for each, with BACKEND as its name. */
#ifdef BACKEND_IS_DOUBLE
#include "backend/real_double.h"
#else
#include "backend/real_vector.h"
#endif

#include <string.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "backend/backend.h"
#include "base/numeric.h"
#include "kernel/draw.h"
#include "kernel/transport.h"
#include "kernel/walk.h"

/* Lanes past `count` repeat the last walker. */
static void load(const k_batch *batch, int count, const double *x) {
  const int n = 3 * batch->plan->atoms;
  for (int lane = 0; lane < LANES; lane++) {
    const double *row = x + (size_t)n * int_min(lane, count - 1);
    for (int i = 0; i < n; i++) LANE(batch->x[i], lane) = S(row[i]);
  }
}

static void store(const real *packed, int n, int count, double *rows) {
  for (int lane = 0; lane < count; lane++)
    for (int i = 0; i < n; i++) rows[(size_t)n * lane + i] = LANE(packed[i], lane);
}

static void draw(const move_plan *plan, move_key key, int count, double *x, walker *walkers,
                 void *work) {
  const k_batch batch = k_batch_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES, key.walker += LANES) {
    const int filled = int_min(LANES, count - first);
    const real log_weight = k_draw(&batch, key);
    for (int lane = 0; lane < filled; lane++)
      walkers[first + lane].log_weight = LANE(log_weight, lane);
    store(batch.x, n, filled, x + (size_t)n * first);
  }
}

/* `first` is the place of its first walker in the call. */
static void move_batch(const k_batch *batch, const move_stage *stage, move_key key,
                       walker_populations of, int first, int count, walker *walkers) {
  k_entry entry = {0};
  double log_z[LANES] = {0}, scales[LANES] = {0}, *sums[LANES] = {0};
  for (int lane = 0; lane < count; lane++) log_z[lane] = of.states[(first + lane) / of.size].log_z;
  k_enter(batch, stage, log_z, count, walkers, &entry);
  for (int lane = 0; lane < count && of.samples;) {
    accumulator *samples = &of.samples[(first + lane) / of.size];
    const int end = int_min(count, lane + of.size - (first + lane) % of.size);
    accumulator_admit(samples, end - lane, entry.weight + lane);
    for (; lane < end; lane++) {
      sums[lane] = samples->sums;
      scales[lane] = samples->scale;
    }
  }
  k_walk(batch, stage, key, count, walkers, &entry, sums, scales);
}

static void move(const move_plan *plan, const move_stage *stage, move_key key,
                 walker_populations of, int count, double *x, walker *walkers, void *work) {
#if defined(__SSE__) && !defined(BACKEND_IS_DOUBLE) /* subnormal floats are very slow */
  const unsigned flush = _MM_GET_FLUSH_ZERO_MODE();
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
  const k_batch batch = k_batch_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES, key.walker += LANES) {
    const int filled = int_min(LANES, count - first);
    load(&batch, filled, x + (size_t)n * first);
    move_batch(&batch, stage, key, of, first, filled, walkers + first);
    store(batch.x, n, filled, x + (size_t)n * first);
  }
#if defined(__SSE__) && !defined(BACKEND_IS_DOUBLE)
  _MM_SET_FLUSH_ZERO_MODE(flush);
#endif
}

static void transport(const move_plan *plan, const drift_layout *drift, const transport_step *step,
                      move_key key, int count, double *x, walker *walkers, void *work,
                      void *drift_work) {
  const k_batch batch = k_batch_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES, key.walker += LANES) {
    const int filled = int_min(LANES, count - first);
    load(&batch, filled, x + (size_t)n * first);
    k_transport(&batch, drift, step, key, filled, walkers + first, drift_work);
    store(batch.x, n, filled, x + (size_t)n * first);
  }
}

static void target(const move_plan *plan, int count, const double *x, double *energies,
                   double *gradients, int repeats, void *work) {
  const k_batch batch = k_batch_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES) {
    const int filled = int_min(LANES, count - first);
    load(&batch, filled, x + (size_t)n * first);
    real energy = r_splat(0);
    for (int k = 0; k < repeats; k++) energy = k_target(&batch, WITH_ENERGY);
    store(&energy, 1, filled, energies + first);
    if (gradients) store(batch.target_gradient, n, filled, gradients + (size_t)n * first);
  }
}

static void potential(const move_plan *plan, const move_stage *stage, int count, const double *x,
                      double *energies, double *gradients, void *work) {
  const k_batch batch = k_batch_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES) {
    const int filled = int_min(LANES, count - first);
    k_state state = {0};
    load(&batch, filled, x + (size_t)n * first);
    k_evaluate(&batch, stage, WITH_ENERGY, &state);
    const real energy = k_energy(&state, stage->t, stage->blend);
    store(&energy, 1, filled, energies + first);
    if (!gradients) continue;
    v_clear(batch.momentum, plan->atoms);
    k_kick(&batch, stage, &state, r_splat(-1));
    store(batch.momentum, n, filled, gradients + (size_t)n * first);
  }
}

static void logistic(int count, const float *z, float *out) {
  for (int first = 0; first < count; first += LANES) {
    const int filled = int_min(LANES, count - first);
    real a = r_splat(0);
    if (filled == LANES)
      for (int lane = 0; lane < LANES; lane++) LANE(a, lane) = z[first + lane];
    else
      for (int lane = 0; lane < filled; lane++) LANE(a, lane) = z[first + lane];
    a = r_inverse(S(1) + r_exp(r_min(-a, r_splat(30))));
    if (filled == LANES)
      for (int lane = 0; lane < LANES; lane++) out[first + lane] = (float)LANE(a, lane);
    else
      for (int lane = 0; lane < filled; lane++) out[first + lane] = (float)LANE(a, lane);
  }
}

static size_t workspace(const move_plan *plan) { return sizeof(real) * (size_t)k_batch_size(plan); }

#define DEFINE_BACKEND(name) \
  pair_function pair_pass_##name; \
  const backend backend_##name = {#name,     LANES,  workspace, draw,     move, \
                                  transport, target, potential, logistic, PAIRS(name)}
#ifdef BACKEND_IS_DOUBLE
#define PAIRS(name) NULL
#else
#define PAIRS(name) pair_pass_##name
#endif
#define DEFINE_EXPANDED(name) DEFINE_BACKEND(name)
DEFINE_EXPANDED(BACKEND);
