/* The parts of a job that change as it runs. Each function saves or loads, as the archive says. The
 * names in the file are those of format 1, and stay as they are. */
#ifndef FESFM_JOB_STATE_H
#define FESFM_JOB_STATE_H

#include "base/archive.h"
#include "base/numeric.h"
#include "job/job.h"

/* From here on, names are those of a marginal. Those of the first have no prefix. */
void state_turn_to(archive *a, int marginal);
/* A file has room for so many CVs in each walker. */
static inline int state_cv_room(const ensemble *e) {
  return int_max(e->target->cv->dims, FESFM_MAX_CVS);
}

/* The plan of the cycles, its samples, and the last surfaces from them. When it loads, it makes the
 * protocol and the surfaces. `memory` lasts as long as the archive. */
fesfm_status state_of_protocol(archive *a, const ensemble *e, protocol **own, surface *known,
                               arena *memory);
/* After that: what the protocol has kept, and what the next one would keep of the surface. */
fesfm_status state_of_kept(archive *a, protocol *p, surface *known);
/* With several marginals: how their biases are joined, and the samples of all CVs. */
fesfm_status state_of_joint(archive *a, const ensemble *e, protocol *p, arena *memory);
/* The monitored walkers, the frames, and any hot walkers with what their check has summed. */
fesfm_status state_of_walkers(archive *a, const ensemble *e, equilibration *q, frames *f,
                              arena *memory);
void state_of_audit(archive *a, audit *kept);
/* The flow and its optimizer. */
fesfm_status state_of_flow(archive *a, trainer *t);
fesfm_status state_of_warmup(archive *a, warmup *w, annealer *walkers,
                             const fesfm_job_options *options);

#endif
