/* From the samples of a protocol to a surface. */
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "walkers/protocol.h"

fesfm_status protocol_surface(const protocol *p, const ensemble *c, surface *out) {
  const fesfm_cv *cv = c->problem->cv;
  *out = (surface){.dims = cv->dims, .populations = c->count, .count = p->windows, .path = p->path};
  memcpy(out->transforms, cv->transforms, sizeof out->transforms);
  for (int k = 0; k < p->windows; k++)
    out->windows[k] = window_make(&p->biases[k].grid, c->count, &out->memory);
  return out->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status protocol_pool(const protocol *p, const ensemble *c, int window, arena *memory,
                           accumulator *blocks) {
  const communicator *t = &c->problem->comm;
  const size_t length = accumulator_length(p->accumulators[window]);
  double scales[MAX_POPULATIONS], *sums = NEW(memory, double, (length + 1) * c->count);
  if (!sums) return OUT_OF_MEMORY();
  double *visits = sums + length * c->count;
  for (int i = 0; i < c->count; i++) scales[i] = -INFINITY;
  for (int i = 0; i < p->accumulator_count; i++)
    scales[(c->shape.first + i) % c->count] = p->accumulators[window][i].scale;
  comm_max(t, scales, (size_t)c->count);
  for (int i = 0; i < c->count; i++)
    blocks[i] = (accumulator){p->biases[window].grid, sums + i * length, scales[i], 0};
  for (int i = 0; i < p->accumulator_count; i++)
    accumulator_add(&blocks[(c->shape.first + i) % c->count], &p->accumulators[window][i]);
  for (int i = 0; i < c->count; i++) visits[i] = blocks[i].visits;
  comm_sum(t, sums, (length + 1) * (size_t)c->count);
  for (int i = 0; i < c->count; i++) blocks[i].visits = visits[i];
  return FESFM_OK;
}

/* The members take turns at the windows. */
static int fitter_of(const communicator *t, int window) { return window % t->ranks; }

static void share_window(const communicator *t, int window, surface *f) {
  window_fes *part = &f->windows[window];
  const size_t cells = (size_t)grid_size(&part->field.grid);
  const int from = fitter_of(t, window);
  comm_broadcast(t, from, part->level, cells * sizeof *part->level);
  comm_broadcast(t, from, part->coverage, cells);
  comm_broadcast(t, from, part->deviations,
                 cells * (size_t)f->populations * sizeof *part->deviations);
  comm_broadcast(t, from, &part->log_z, sizeof part->log_z);
  field_set(&part->field, part->level);
}

fesfm_status protocol_estimate(const protocol *p, const ensemble *c, effort how,
                               window_quality *quality, surface *out) {
  SCRATCH(scratch);
  const communicator *t = &c->problem->comm;
  /* While the bias is poor, the walkers lag along the CVs, which only the mean force forgives. */
  if (how == EFFORT_STEER) *quality = (window_quality){.crossover = 1};
  const double path_crossover = how == EFFORT_STEER ? 1 : clamp(quality->crossover, 0.04, 0.3);
  if (how == EFFORT_REVIEW) quality->crossover = 0;
  const window_quality target = *quality;
  fesfm_status status = FESFM_OK;
  char message[512] = "";
  const int last = p->windows - 1, first = how == EFFORT_CHECK ? last : 0;
  accumulator(*pooled)[MAX_POPULATIONS] = arena_alloc(&scratch, MAX_WINDOWS, sizeof *pooled);
  if (!pooled) return OUT_OF_MEMORY();
  for (int k = first; k <= last && t->ranks > 1; k++) {
    SCRATCH(passing);
    TRY(protocol_pool(p, c, k, fitter_of(t, k) == t->rank ? &scratch : &passing, pooled[k]));
  }
#pragma omp parallel for schedule(dynamic) \
    num_threads(c->problem->options.threads) if (first < last)
  for (int k = last; k >= first; k--) {
    if (fitter_of(t, k) != t->rank) continue;
    window_quality own = k == last ? target : (window_quality){.crossover = path_crossover};
    const window_depth depth = k == last ? (how >= EFFORT_REVIEW ? WINDOW_COMPARED : WINDOW_ERRORS)
                               : how == EFFORT_REPORT ? WINDOW_ERRORS
                                                      : WINDOW_LEVELS;
    const fesfm_status done =
        window_estimate(t->ranks > 1 ? pooled[k] : p->accumulators[k], c->count, &p->biases[k],
                        out->transforms, depth, &own, &out->windows[k]);
    if (k == last) *quality = own;
    if (done == FESFM_OK) continue;
#pragma omp critical
    {
      status = done;
      snprintf(message, sizeof message, "%s", fesfm_last_error());
    }
  }
  if (status != FESFM_OK) return FAIL(status, "%s", message);
  for (int k = first; k <= last && t->ranks > 1; k++) share_window(t, k, out);
  comm_broadcast(t, fitter_of(t, last), quality, sizeof *quality);
  for (int k = first; k <= last; k++) {
    const prior_layout *prior = &c->problem->plan.prior;
    out->windows[k].log_z -= c->problem->energy_offset * protocol_window_time(p, k) *
                             (ensemble_is_hot(c) ? 1 - prior->factor : 1);
  }
  out->windows[last].log_z -= log1p(-truncation_share(&p->truncation));
  out->systematic = hypot(quality->disagreement, quality->resolution);
  return FESFM_OK;
}
