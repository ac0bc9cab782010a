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

fesfm_status protocol_estimate(const protocol *p, const crowd *c, effort how,
                               slice_quality *quality, surface *out) {
  /* While the bias is poor, the walkers lag along the CVs, which only the mean force forgives. */
  if (how == EFFORT_STEER) *quality = (slice_quality){.reach = 1};
  const double path_reach = how == EFFORT_STEER ? 1 : clamp(quality->reach, 0.04, 0.3);
  if (how == EFFORT_REVIEW) quality->reach = 0;
  const slice_quality target = *quality;
  fesfm_status status = FESFM_OK;
  char message[512] = "";
  const int last = p->knots - 1, first = how == EFFORT_CHECK ? last : 0;
#pragma omp parallel for schedule(dynamic) \
    num_threads(c->problem->options.threads) if (first < last)
  for (int k = last; k >= first; k--) {
    slice_quality own = k == last ? target : (slice_quality){.reach = path_reach};
    const slice_depth depth = k == last ? (how >= EFFORT_REVIEW ? SLICE_COMPARED : SLICE_ERRORS)
                              : how == EFFORT_REPORT ? SLICE_ERRORS
                                                     : SLICE_LEVELS;
    const fesfm_status done = slice_estimate(p->tallies[k], c->count, &p->biases[k], out->charts,
                                             depth, &own, &out->slices[k]);
    if (k == last) *quality = own;
    if (done == FESFM_OK) continue;
#pragma omp critical
    {
      status = done;
      snprintf(message, sizeof message, "%s", fesfm_last_error());
    }
  }
  out->slices[last].log_z -= log1p(-ceiling_cut_share(&p->ceiling));
  out->systematic = hypot(quality->disagreement, quality->resolution);
  return status == FESFM_OK ? status : FAIL(status, "%s", message);
}
