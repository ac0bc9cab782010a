#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "job/state.h"
#include "walkers/estimate.h"

static fesfm_status plan_of(archive *a, protocol_plan *p, double *dudt_offset) {
  archive_int(a, "knots", &p->windows, 1, MAX_WINDOWS);
  archive_int(a, "substeps", &p->substeps, 1,
              2 * MOST_ASKED_STAGES / (p->windows > 1 ? p->windows - 1 : 1));
  archive_int(a, "start_moves", &p->start_moves, p->windows > 1, MOST_MOVES);
  archive_int(a, "hold_moves", &p->production_moves, 1, MOST_MOVES);
  archive_int(a, "relax_moves", &p->relax_moves, 0, MOST_MOVES);
  archive_int(a, "long_move", &p->long_move, 2, LONGEST_MOVE);
  archive_int(a, "short_move", &p->short_move, 2, LONGEST_MOVE);
  archive_real(a, "length", &p->length, 0, DBL_MAX);
  archive_real(a, "gap_offset", dudt_offset, -DBL_MAX, DBL_MAX);
  archive_array(a, NAMED("path"), TENSOR_F64, p->path.t, PATH_POINTS);
  archive_array(a, NAMED("steps"), TENSOR_F64, p->steps, (size_t)p->windows);
  archive_expect(a, NAMED("glimpses"), plan_stages(p) + 1);
  TRY(a->status);
  return path_is_sound(&p->path) ? FESFM_OK : FAIL(FESFM_BAD_INPUT, "its path is out of range");
}

static fesfm_status grid_of(archive *a, const fesfm_cv *cv, protocol *p, int marginal, int window) {
  cv_grid *grid = &protocol_fields(p, window)[marginal].grid;
  const int dims = MARGINAL_DIMS(cv->dims);
  const cv_range any = range_empty();
  if (a->loading)
    *grid = grid_make(cv->transforms + marginal, dims, &any, plan_cells(&p->plan, dims, window));
  archive_array(a, NUMBERED("knot.%d.low", window), TENSOR_F64, grid->low, (size_t)dims);
  archive_array(a, NUMBERED("knot.%d.step", window), TENSOR_F64, grid->step, (size_t)dims);
  TRY(a->status);
  return grid_is_sound(grid) ? FESFM_OK : FAIL(FESFM_BAD_INPUT, "one of its grids is out of range");
}

/* The blocks are saved as sums over the ranks. Each is loaded by the rank that monitors it. */
static fesfm_status samples(archive *a, const ensemble *e, protocol *p, int window, int blocks,
                            arena *memory) {
  SCRATCH(scratch);
  const size_t length = accumulator_length(p->accumulators[window]);
  accumulator pooled[MAX_POPULATIONS] = {0};
  double(*heads)[2] = arena_alloc(memory, (size_t)blocks, sizeof *heads); /* scale and visits */
  if (a->loading) pooled->sums = NEW(&scratch, double, (length * blocks));
  else TRY(protocol_pool(p, e, window, memory, pooled));
  if (!heads || !pooled->sums) return OUT_OF_MEMORY();
  for (int i = 0; i < blocks && !a->loading; i++) {
    heads[i][0] = fmax(pooled[i].scale, -DBL_MAX);
    heads[i][1] = pooled[i].visits;
  }
  archive_array(a, NUMBERED("knot.%d.scales", window), TENSOR_F64, heads, 2 * (size_t)blocks);
  archive_array(a, NUMBERED("knot.%d.sums", window), TENSOR_F64, pooled->sums, length * blocks);
  for (int i = 0; i < blocks && a->loading; i++) {
    const int own = i % e->blocks - e->shape.first;
    const accumulator block = {protocol_fields(p, window)->grid, pooled->sums + i * length,
                               heads[i][0] > -DBL_MAX ? heads[i][0] : -INFINITY, heads[i][1],
                               p->marginals};
    if (own >= 0 && own < e->shape.shown) accumulator_add(&p->accumulators[window][own], &block);
  }
  return a->status;
}

static fesfm_status bias_and_window(archive *a, cv_field *bias, window_fes *part, int window) {
  const size_t cells = (size_t)grid_size(&bias->grid);
  archive_array(a, NUMBERED("knot.%d.bias", window), TENSOR_F32, bias->padded,
                (size_t)field_size(&bias->grid));
  archive_array(a, NUMBERED("knot.%d.wall", window), TENSOR_F32, &bias->wall, 1);
  archive_array(a, NUMBERED("knot.%d.level", window), TENSOR_F32, part->level, cells);
  archive_array(a, NUMBERED("knot.%d.evidence", window), TENSOR_U8, part->coverage, cells);
  archive_array(a, NUMBERED("knot.%d.log_z", window), TENSOR_F64, &part->log_z, 1);
  TRY(a->status);
  field_set(&part->field, part->level);
  return window_is_sound(part) ? FESFM_OK
                               : FAIL(FESFM_BAD_INPUT, "one of its surfaces is out of range");
}

/* After its first array, a lag_sums has its count, and then only arrays. */
static void lags_of(archive *a, const ensemble *e, lag_sums *lags, arena *memory) {
  char is_saved[DOUBLES(lag_sums)];
  for (int k = 0; k < DOUBLES(lag_sums); k++)
    is_saved[k] = (char)(k == LAG_FEATURES ||
                         (k - (k > LAG_FEATURES)) % LAG_FEATURES <= 2 * state_cv_room(e));
  archive_trimmed(a, NAMED("lags"), lags, (int[]){1, e->blocks, 1, DOUBLES(lag_sums)}, is_saved,
                  memory);
}

fesfm_status state_of_protocol(archive *a, const ensemble *e, protocol **own, surface *known,
                               arena *memory) {
  if (a->loading && !(*own = calloc(1, sizeof(protocol)))) return OUT_OF_MEMORY();
  protocol *p = *own;
  int blocks = e->blocks;
  archive_int(a, "columns", &blocks, 1, MAX_POPULATIONS);
  TRY(plan_of(a, &p->plan, &p->dudt_offset));
  p->marginals = MARGINALS(e->target->cv->dims);
  for (int m = p->marginals - 1; m >= 0; m--) {
    state_turn_to(a, m);
    for (int k = 0; k < p->plan.windows; k++) TRY(grid_of(a, e->target->cv, p, m, k));
  }
  if (a->loading) {
    TRY(protocol_furnish(p, e));
    TRY(protocol_surface(p, e, known));
  }
  for (int m = p->marginals - 1; m >= 0; m--) {
    state_turn_to(a, m);
    for (int k = 0; k < p->plan.windows; k++)
      TRY(bias_and_window(a, protocol_fields(p, k) + m, &known[m].windows[k], k));
    archive_real(a, "systematic_error", &known[m].systematic, 0, DBL_MAX);
  }
  for (int k = 0; k < p->plan.windows; k++) TRY(samples(a, e, p, k, blocks, memory));
  if (p->marginals > 1) TRY(state_of_joint(a, e, p, memory));
  const int stages = plan_stages(&p->plan) + 1;
  archive_real(a, "ceiling.kept", &p->truncation.kept, -INFINITY, DBL_MAX);
  archive_real(a, "ceiling.cut", &p->truncation.cut, -INFINITY, DBL_MAX);
  archive_array(a, NAMED("ceiling"), TENSOR_F64, p->truncation.history,
                (size_t)stages * DOUBLES(truncation_stage));
  lags_of(a, e, p->lags, memory);
  archive_items(a, NAMED("glimpses"), TENSOR_F32, p->observed,
                (int[]){stages, e->blocks, e->shape.monitored_size,
                        sizeof(walker_statistics) / sizeof(float)});
  return a->status;
}
