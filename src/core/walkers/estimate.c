#include "walkers/estimate.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "walkers/kept.h"

fesfm_status protocol_surface(const protocol *p, const ensemble *e, surface *out) {
  const fesfm_cv *cv = e->target->cv;
  for (int m = 0; m < p->marginals; m++, out++) {
    *out = (surface){.dims = MARGINAL_DIMS(cv->dims),
                     .populations = e->blocks,
                     .count = p->plan.windows,
                     .path = p->plan.path,
                     .error_height = RELEVANT_KT};
    memcpy(out->transforms, cv->transforms + m, (size_t)out->dims * sizeof *out->transforms);
    for (int k = 0; k < p->plan.windows; k++)
      out->windows[k] = window_make(&protocol_fields(p, k)[m].grid, e->blocks, &out->memory);
    if (out->memory.failed) return OUT_OF_MEMORY();
  }
  return FESFM_OK;
}

fesfm_status protocol_pool(const protocol *p, const ensemble *e, int window, arena *memory,
                           accumulator *blocks) {
  const communicator *comm = &e->engine->comm;
  const size_t length = accumulator_length(p->accumulators[window]);
  double scales[MAX_POPULATIONS], *sums = NEW(memory, double, (length + 1) * e->blocks);
  if (!sums) return OUT_OF_MEMORY();
  double *visits = sums + length * e->blocks;
  for (int i = 0; i < e->blocks; i++) scales[i] = -INFINITY;
  for (int i = 0; i < p->accumulator_count; i++)
    scales[(e->shape.first + i) % e->blocks] = p->accumulators[window][i].scale;
  comm_max(comm, scales, (size_t)e->blocks);
  for (int i = 0; i < e->blocks; i++)
    blocks[i] = (accumulator){protocol_fields(p, window)->grid, sums + i * length, scales[i], 0,
                              p->marginals};
  for (int i = 0; i < p->accumulator_count; i++)
    accumulator_add(&blocks[(e->shape.first + i) % e->blocks], &p->accumulators[window][i]);
  for (int i = 0; i < e->blocks; i++) visits[i] = blocks[i].visits;
  comm_sum(comm, sums, (length + 1) * (size_t)e->blocks);
  for (int i = 0; i < e->blocks; i++) blocks[i].visits = visits[i];
  return FESFM_OK;
}

/* The ranks take turns at the windows. */
static int fitter_of(const communicator *comm, int window) { return window % comm->ranks; }

static void share_window(const communicator *comm, int window, surface *f) {
  window_fes *part = &f->windows[window];
  const size_t cells = (size_t)grid_size(&part->field.grid);
  const int from = fitter_of(comm, window);
  comm_broadcast(comm, from, part->level, cells * sizeof *part->level);
  comm_broadcast(comm, from, part->coverage, cells);
  comm_broadcast(comm, from, part->samples, cells * sizeof *part->samples);
  comm_broadcast(comm, from, part->deviations,
                 cells * (size_t)f->populations * sizeof *part->deviations);
  comm_broadcast(comm, from, &part->log_z, sizeof part->log_z);
  field_set(&part->field, part->level);
}

/* A cycle that was cut short may have left it none. */
static int has_samples(const protocol *p, const ensemble *e) {
  double visits = 0;
  for (int i = 0; i < p->accumulator_count; i++)
    visits += p->accumulators[p->plan.windows - 1][i].visits;
  comm_sum(&e->engine->comm, &visits, 1);
  return visits > 0;
}

static int is_empty(window_samples from) {
  for (const accumulator *t = from.blocks; t < from.blocks + from.populations; t++)
    for (int cell = 0; cell < grid_size(&t->grid); cell++)
      if (accumulator_cell(t, cell)[0] > 0) return 0;
  return 1;
}

fesfm_status protocol_estimate(const protocol *p, const ensemble *e, estimate_request request,
                               window_quality *quality, surface *out) {
  SCRATCH(scratch);
  const communicator *comm = &e->engine->comm;
  const effort how = request.how;
  const window_fes *kept = p->kept[request.marginal];
  out->height = request.height;
  if (!has_samples(p, e)) {
    for (int k = 0; k < p->plan.windows; k++) kept_stand_in(kept + k, e->blocks, &out->windows[k]);
    *quality = (window_quality){.crossover = 1, .populations = e->blocks};
    return FESFM_OK;
  }
  /* While the bias is poor, the walkers lag along the CVs, which only the mean force forgives. */
  if (how == EFFORT_STEER) *quality = (window_quality){.crossover = 1};
  const double path_crossover =
      how == EFFORT_STEER ? 1
                          : clamp(quality->crossover, LEAST_PATH_CROSSOVER, MOST_PATH_CROSSOVER);
  if (how == EFFORT_REVIEW) quality->crossover = 0;
  const window_quality target = *quality;
  fesfm_status status = FESFM_OK;
  char message[512] = "";
  const int last = p->plan.windows - 1,
            first = how == EFFORT_CHECK || how == EFFORT_COMPARE ? last : 0;
  accumulator(*pooled)[MAX_POPULATIONS] = arena_alloc(&scratch, MAX_WINDOWS, sizeof *pooled);
  if (!pooled) return OUT_OF_MEMORY();
  for (int k = first; k <= last && comm->ranks > 1; k++) {
    SCRATCH(passing);
    TRY(protocol_pool(p, e, k, fitter_of(comm, k) == comm->rank ? &scratch : &passing, pooled[k]));
  }
#pragma omp parallel for schedule(dynamic) num_threads(request.threads) if (first < last)
  for (int k = last; k >= first; k--) {
    if (fitter_of(comm, k) != comm->rank) continue;
    window_quality own = k == last ? target : (window_quality){.crossover = path_crossover};
    const window_depth depth = k == last ? (how >= EFFORT_COMPARE ? WINDOW_COMPARED : WINDOW_JUDGED)
                               : how == EFFORT_REPORT ? WINDOW_ERRORS
                                                      : WINDOW_LEVELS;
    const cv_field *bias = protocol_fields(p, k) + request.marginal;
    accumulator blocks[MAX_POPULATIONS];
    for (int i = 0; i < e->blocks; i++)
      blocks[i] = accumulator_part(comm->ranks > 1 ? &pooled[k][i] : &p->accumulators[k][i],
                                   request.marginal, &bias->grid);
    const window_samples from = {
        .blocks = blocks,
        .populations = e->blocks,
        .move_length = k == last || k == 0 ? p->plan.long_move : p->plan.short_move,
        .bias = bias,
        .kept = p->has_kept && (k == last || how != EFFORT_REPORT) ? &kept[k] : NULL};
    if ((k < last || p->has_kept) && is_empty(from)) { /* few walkers may all be off its grid */
      kept_stand_in(kept + k, e->blocks, &out->windows[k]);
      continue;
    }
    const fesfm_status done = window_estimate(from, out->transforms, depth, &own, &out->windows[k]);
    if (k == last) *quality = own;
    if (done == FESFM_OK) continue;
#pragma omp critical
    {
      status = done;
      snprintf(message, sizeof message, "%s", fesfm_last_error());
    }
  }
  if (status != FESFM_OK) return FAIL(status, "%s", message);
  for (int k = first; k <= last && comm->ranks > 1; k++) share_window(comm, k, out);
  comm_broadcast(comm, fitter_of(comm, last), quality, sizeof *quality);
  for (int k = first; k <= last; k++)
    out->windows[k].log_z -=
        e->engine->energy_offset * plan_window_time(&p->plan, k) * request.target_share;
  out->windows[last].log_z -= log1p(-truncation_share(&p->truncation));
  out->systematic = hypot(quality->disagreement, quality->resolution);
  return FESFM_OK;
}
