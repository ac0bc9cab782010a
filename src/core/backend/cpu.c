/* A back end for processors. It is compiled once for each, with BACKEND as its name. */
#ifdef BACKEND_IS_DOUBLE
#include "backend/real_double.h"
#else
#include "backend/real_vector.h"
#endif

#include <Random123/threefry.h>
#include <string.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "backend/backend.h"
#include "base/numeric.h"
#include "base/random.h"

typedef struct k_sink {
  tally *records;
  double weight[LANES]; /* of each walker's first record, on the tally's scale */
} k_sink;

#include "kernel/force.h"
#include "kernel/move.h"

KERNEL real k_target(const k_pack *pack) {
  const move_plan *plan = pack->plan;
#ifdef BACKEND_IS_DOUBLE
  if (plan->target) return plan->target(plan->context, pack->x, pack->target_gradient);
#endif
  return k_force(&plan->force, &pack->cell, plan->atoms, pack->x, pack->target_gradient,
                 pack->force_work);
}

KERNEL void k_uniforms(move_key key, uint32_t block, real *u) {
  int32_t bits[4][LANES];
  const threefry4x32_key_t secret = {{key.seed, RANDOM_MOVE, 0, 0}};
  for (int lane = 0; lane < LANES; lane++) { /* Threefry has no multiplication, and vectorises */
    const threefry4x32_ctr_t counter = {{key.walker + (uint32_t)lane, key.epoch, key.move, block}};
    const threefry4x32_ctr_t out = threefry4x32(counter, secret);
    UNROLLED for (int k = 0; k < 4; k++) bits[k][lane] = (int32_t)(out.v[k] >> 9);
  }
  for (int k = 0; k < 4; k++)
    for (int lane = 0; lane < LANES; lane++)
      LANE(u[k], lane) = (S(bits[k][lane]) + S(0.5)) * S(0x1p-23);
}

KERNEL void k_deposit(k_sink *sink, const k_record *record, real weight) {
  const int dims = sink->records->grid.dims;
  real size = weight; /* not finite if any part of the record is not */
  for (int a = 0; a < dims; a++) size += r_abs(record->force[a]);
  const real kept = r_only((size < S(1e30)) & (record->cell >= S(0)), weight);
  for (int lane = 0; lane < LANES; lane++) {
    const double w = LANE(kept, lane) * sink->weight[lane];
    if (!(w > 0)) continue;
    double *sums = tally_cell(sink->records, (int)LANE(record->cell, lane));
    sums[0] += w;
    for (int a = 0; a < dims; a++) {
      sums[TALLY_FORCE + 2 * a] += w * LANE(record->force[a], lane);
      sums[TALLY_OFFSET + 2 * a] += w * LANE(record->offset[a], lane);
    }
  }
}

/* Lanes past `count` repeat the last walker. */
static void load(const k_pack *pack, int count, const double *x) {
  const int n = 3 * pack->plan->atoms;
  for (int lane = 0; lane < LANES; lane++) {
    const double *row = x + (size_t)n * int_min(lane, count - 1);
    for (int i = 0; i < n; i++) LANE(pack->x[i], lane) = S(row[i]);
  }
}

static void store(const real *packed, int n, int count, double *rows) {
  for (int lane = 0; lane < count; lane++)
    for (int i = 0; i < n; i++) rows[(size_t)n * lane + i] = LANE(packed[i], lane);
}

/* The plain switch A' = A + U_old(x) - U_new(x), which is exact between Metropolis moves. */
static void switch_walkers(const k_pack *pack, const move_stage *stage, const k_state *state,
                           int count, walker *walkers) {
  const real energy = k_energy(state, stage->t, stage->blend);
  for (int lane = 0; lane < count; lane++) {
    walker *w = &walkers[lane];
    w->work = stage->switching ? LANE(energy, lane) - w->energy : 0;
    w->log_weight = isfinite(w->work + LANE(energy, lane)) ? w->log_weight - w->work : -INFINITY;
    w->target = LANE(state->target, lane);
    w->gap = w->target - LANE(state->prior, lane);
  }
  for (int a = 0; a < pack->plan->cv.dims; a++) {
    const real speed = k_cv_overlap(&pack->plan->cv, a, a, pack->cv_gradient);
    for (int lane = 0; lane < count; lane++) walkers[lane].speed[a] = LANE(speed, lane);
  }
}

static void move_pack(const k_pack *pack, const move_stage *stage, move_key key, int count,
                      walker *walkers, tally *records) {
  k_state state = {0};
  k_record first = {0};
  k_sink sink = {records, {0}};
  k_evaluate(pack, stage, 1, stage->record >= 0, &state);
  switch_walkers(pack, stage, &state, count, walkers);
  if (stage->record >= 0) {
    first = k_record_of(pack, stage, &state);
    for (int lane = 0; lane < count; lane++)
      sink.weight[lane] = walkers[lane].log_weight - stage->discount - LANE(first.excess, lane);
    tally_admit(records, count, sink.weight);
  }
  const k_outcome outcome = k_move(pack, stage, key, &state, &first, &sink);
  for (int lane = 0; lane < count; lane++) {
    walkers[lane].energy = LANE(outcome.energy, lane);
    walkers[lane].acceptance = LANE(outcome.acceptance, lane);
    for (int a = 0; a < pack->plan->cv.dims; a++) walkers[lane].s[a] = LANE(outcome.s[a], lane);
  }
}

static void move(const move_plan *plan, const move_stage *stage, move_key key, int count, double *x,
                 walker *walkers, tally *records, void *work) {
#if defined(__SSE__) && !defined(BACKEND_IS_DOUBLE) /* subnormal floats are very slow */
  const unsigned flush = _MM_GET_FLUSH_ZERO_MODE();
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
  const k_pack pack = k_pack_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES, key.walker += LANES) {
    const int filled = int_min(LANES, count - first);
    load(&pack, filled, x + (size_t)n * first);
    move_pack(&pack, stage, key, filled, walkers + first, records);
    store(pack.x, n, filled, x + (size_t)n * first);
  }
#if defined(__SSE__) && !defined(BACKEND_IS_DOUBLE)
  _MM_SET_FLUSH_ZERO_MODE(flush);
#endif
}

static void target(const move_plan *plan, int count, const double *x, double *energies,
                   double *gradients, int repeats, void *work) {
  const k_pack pack = k_pack_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES) {
    const int filled = int_min(LANES, count - first);
    load(&pack, filled, x + (size_t)n * first);
    real energy = r_splat(0);
    for (int k = 0; k < repeats; k++) energy = k_target(&pack);
    store(&energy, 1, filled, energies + first);
    if (gradients) store(pack.target_gradient, n, filled, gradients + (size_t)n * first);
  }
}

static void potential(const move_plan *plan, const move_stage *stage, int count, const double *x,
                      double *energies, double *gradients, void *work) {
  const k_pack pack = k_pack_at(plan, work);
  const int n = 3 * plan->atoms;
  for (int first = 0; first < count; first += LANES) {
    const int filled = int_min(LANES, count - first);
    k_state state = {0};
    load(&pack, filled, x + (size_t)n * first);
    k_evaluate(&pack, stage, 0, 0, &state);
    const real energy = k_energy(&state, stage->t, stage->blend);
    store(&energy, 1, filled, energies + first);
    if (!gradients) continue;
    v_clear(pack.momentum, plan->atoms);
    k_kick(&pack, stage, &state, r_splat(-1));
    store(pack.momentum, n, filled, gradients + (size_t)n * first);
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

static size_t workspace(const move_plan *plan) { return sizeof(real) * (size_t)k_pack_size(plan); }

#define DEFINE_BACKEND(name) \
  const backend backend_##name = {#name, LANES, workspace, move, target, potential, logistic}
#define DEFINE_EXPANDED(name) DEFINE_BACKEND(name)
DEFINE_EXPANDED(BACKEND);
