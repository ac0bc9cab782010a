/* A job of walkers, as its own files see it. */
#ifndef FESFM_JOB_JOB_H
#define FESFM_JOB_JOB_H

#include "drift/warmup.h"
#include "flow/train.h"
#include "job/findings.h"
#include "job/frames.h"
#include "job/identity.h"
#include "job/stopwatch.h"
#include "model/model.h"
#include "tuning/warnings.h"
#include "walkers/annealer.h"

/* The most that the user may ask for. */
enum { MOST_ASKED_STAGES = 100000, MOST_ASKED_WALKERS = 1 << 22, MOST_ASKED_WARMUP = 10000000 };

/* What a job was made from. */
typedef struct job_origin {
  arena memory;
  fesfm_job_options options; /* without the strings and the terms */
  struct identity identity;
  model_notes notes;
  double *start; /* the coordinates as they were given */
} job_origin;

/* From the samples of the present protocol. */
typedef struct job_estimate {
  struct surface surface;
  double lowest; /* of F on its grid */
  window_quality quality;
} job_estimate;

struct fesfm_job {
  job_origin origin;
  struct annealer annealer;
  energy_statistics cold; /* of walkers that had only been at the target's temperature, if any */
  struct frames frames;
  job_estimate estimate;
  struct tuner tuner;
  fesfm_progress progress;
  struct trainer trainer;
  struct warmup warmup;
  torsion_findings torsions;
  model_findings findings; /* for the last model */
  char doubts[1024]; /* the caller's */
  int has_dropped_engine; /* the audit found the batched one wrong */
  stopwatch clock;
};

static inline estimate_statistics estimate_statistics_of(const job_estimate *e) {
  return (estimate_statistics){e->surface.systematic, e->quality.weak_mass, e->quality.crossover};
}

/* Sets up the first protocol. */
fesfm_status job_begin(fesfm_job *job);
/* Whether the force field still gives the energies that the audit has kept. With all processes. */
int job_has_same_energy(const fesfm_job *job);
/* Keeps the protocol or replaces it, and sets the next review. */
fesfm_status job_review(fesfm_job *job);
/* Logs the progress, unless it did so a moment ago. */
void job_report(fesfm_job *job, int64_t planned);

#endif
