/* The parts of a job that change as it runs. Each function saves or loads, as the archive says. */
#ifndef FESFM_JOB_STATE_H
#define FESFM_JOB_STATE_H

#include "base/archive.h"
#include "base/numeric.h"
#include "job/job.h"

/* The plan of the epochs, its samples, and the last surface from them. When it loads, it makes the
 * protocol and the surface. `memory` lasts as long as the archive. */
fesfm_status state_of_protocol(archive *a, fesfm_job *job, arena *memory);
/* The hot walkers, the monitored walkers, the frames, and what the checks have summed. */
fesfm_status state_of_walkers(archive *a, fesfm_job *job, arena *memory);
/* The flow, its optimizer, and the drifts. */
fesfm_status state_of_networks(archive *a, fesfm_job *job);

#endif
