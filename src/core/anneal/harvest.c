/* From the records of a protocol to a surface. */
#include <stdio.h>
#include <string.h>

#include "anneal/protocol.h"
#include "base/error.h"
#include "base/numeric.h"

fesfm_status protocol_surface(const protocol *p, const crowd *c, surface *out) {
  const fesfm_cv *cv = c->problem->cv;
  *out = (surface){.dims = cv->dims, .populations = c->count, .count = p->knots, .path = p->path};
  memcpy(out->charts, cv->charts, sizeof out->charts);
  for (int k = 0; k < p->knots; k++)
    out->slices[k] = slice_make(&p->biases[k].grid, c->count, &out->memory);
  return out->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

fesfm_status protocol_pool(const protocol *p, const crowd *c, int knot, arena *memory,
                           tally *columns) {
  const team *t = &c->problem->team;
  const size_t length = tally_length(p->tallies[knot]);
  double scales[MAX_POPULATIONS], *sums = NEW(memory, double, (length + 1) * c->count);
  if (!sums) return OUT_OF_MEMORY();
  double *visits = sums + length * c->count;
  for (int i = 0; i < c->count; i++) scales[i] = -INFINITY;
  for (int i = 0; i < p->tally_count; i++)
    scales[(c->shape.first + i) % c->count] = p->tallies[knot][i].scale;
  team_max(t, scales, (size_t)c->count);
  for (int i = 0; i < c->count; i++)
    columns[i] = (tally){p->biases[knot].grid, sums + i * length, scales[i], 0};
  for (int i = 0; i < p->tally_count; i++)
    tally_add(&columns[(c->shape.first + i) % c->count], &p->tallies[knot][i]);
  for (int i = 0; i < c->count; i++) visits[i] = columns[i].visits;
  team_sum(t, sums, (length + 1) * (size_t)c->count);
  for (int i = 0; i < c->count; i++) columns[i].visits = visits[i];
  return FESFM_OK;
}

/* The members take turns at the slices. */
static int fitter_of(const team *t, int knot) { return knot % t->members; }

static void share_slice(const team *t, int knot, surface *f) {
  slice *part = &f->slices[knot];
  const size_t cells = (size_t)grid_size(&part->field.grid);
  const int from = fitter_of(t, knot);
  team_share(t, from, part->level, cells * sizeof *part->level);
  team_share(t, from, part->evidence, cells);
  team_share(t, from, part->replicas, cells * (size_t)f->populations * sizeof *part->replicas);
  team_share(t, from, &part->log_z, sizeof part->log_z);
  field_set(&part->field, part->level);
}

fesfm_status protocol_estimate(const protocol *p, const crowd *c, effort how,
                               slice_quality *quality, surface *out) {
  SCRATCH(scratch);
  const team *t = &c->problem->team;
  /* While the bias is poor, the walkers lag along the CVs, which only the mean force forgives. */
  if (how == EFFORT_STEER) *quality = (slice_quality){.reach = 1};
  const double path_reach = how == EFFORT_STEER ? 1 : clamp(quality->reach, 0.04, 0.3);
  if (how == EFFORT_REVIEW) quality->reach = 0;
  const slice_quality target = *quality;
  fesfm_status status = FESFM_OK;
  char message[512] = "";
  const int last = p->knots - 1, first = how == EFFORT_CHECK ? last : 0;
  tally(*pooled)[MAX_POPULATIONS] = arena_alloc(&scratch, MAX_SLICES, sizeof *pooled);
  if (!pooled) return OUT_OF_MEMORY();
  for (int k = first; k <= last && t->members > 1; k++) {
    SCRATCH(passing);
    TRY(protocol_pool(p, c, k, fitter_of(t, k) == t->member ? &scratch : &passing, pooled[k]));
  }
#pragma omp parallel for schedule(dynamic) \
    num_threads(c->problem->options.threads) if (first < last)
  for (int k = last; k >= first; k--) {
    if (fitter_of(t, k) != t->member) continue;
    slice_quality own = k == last ? target : (slice_quality){.reach = path_reach};
    const slice_depth depth = k == last ? (how >= EFFORT_REVIEW ? SLICE_COMPARED : SLICE_ERRORS)
                              : how == EFFORT_REPORT ? SLICE_ERRORS
                                                     : SLICE_LEVELS;
    const fesfm_status done =
        slice_estimate(t->members > 1 ? pooled[k] : p->tallies[k], c->count, &p->biases[k],
                       out->charts, depth, &own, &out->slices[k]);
    if (k == last) *quality = own;
    if (done == FESFM_OK) continue;
#pragma omp critical
    {
      status = done;
      snprintf(message, sizeof message, "%s", fesfm_last_error());
    }
  }
  if (status != FESFM_OK) return FAIL(status, "%s", message);
  for (int k = first; k <= last && t->members > 1; k++) share_slice(t, k, out);
  team_share(t, fitter_of(t, last), quality, sizeof *quality);
  for (int k = first; k <= last; k++) {
    const prior_layout *prior = &c->problem->plan.prior;
    out->slices[k].log_z -= c->problem->energy_offset * protocol_knot_time(p, k) *
                            (crowd_is_hot(c) ? 1 - prior->factor : 1);
  }
  out->slices[last].log_z -= log1p(-ceiling_cut_share(&p->ceiling));
  out->systematic = hypot(quality->disagreement, quality->resolution);
  return FESFM_OK;
}
