/* A job of walkers, as its own files see it. */
#ifndef FESFM_JOB_JOB_H
#define FESFM_JOB_JOB_H

#include "drift/warmup.h"
#include "flow/train.h"
#include "job/findings.h"
#include "job/frames.h"
#include "job/identity.h"
#include "job/measurements.h"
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

/* From all samples that count, for each marginal. */
typedef struct job_estimate {
  int marginals;
  surface surfaces[MAX_MARGINALS];
  double lowest[MAX_MARGINALS]; /* of F on its grid */
  window_quality qualities[MAX_MARGINALS];
  accuracy accuracies[MAX_MARGINALS];
} job_estimate;

enum { ENGINE_WAS_WRONG = 1, ENGINE_WAS_SLOW };

struct fesfm_job {
  job_origin origin;
  struct annealer annealer;
  energy_statistics cold; /* of walkers that had only been at the target's temperature, if any */
  struct frames frames;
  job_estimate estimate;
  struct tuner tuner;
  fesfm_progress progress;
  int64_t cycles; /* none until the pilot run is over */
  double asked_height; /* 0 for the default */
  int has_paper_flow;
  struct trainer trainer; /* of the paper's flow */
  struct warmup warmup;
  torsion_findings torsions;
  model_findings findings; /* for the last model */
  char doubts[1024]; /* the caller's */
  int has_dropped_engine; /* 0, or why it has left the batched one */
  measurements measured;
  fesfm_measurement measure; /* or NULL */
  void *measure_context;
  stopwatch clock;
};

/* The worst of the marginals in each respect. */
window_quality estimate_quality_of(const job_estimate *e);
estimate_statistics estimate_statistics_of(const job_estimate *e);
/* Frees the surfaces. */
void estimate_release(job_estimate *e);

/* Up to which F is sought; as in a surface. */
double job_height(const fesfm_job *job);
/* Works out the surfaces, or only a part of them, and their tables. */
fesfm_status job_surfaces(const fesfm_job *job, effort how, job_estimate *out);
/* Likewise the job's own estimate, and its progress. */
fesfm_status job_estimate_anew(fesfm_job *job, effort how);
/* Logs what would be faster than this job, if anything. */
void job_advise(const fesfm_job *job);
/* Sets up the first protocol. If the pilot run is cut short, that is one with no use but to be
 * saved. */
fesfm_status job_begin(fesfm_job *job);
/* Takes the walkers through the protocol once, and checks the result if that is due. Sets
 * `*has_new_path` if all windows of the estimate are new. */
fesfm_status job_cycle(fesfm_job *job, int *has_new_path);
/* After a cycle, with all ranks: samples the quantities of the caller, if there are any. */
fesfm_status job_measure(fesfm_job *job);
/* The force evaluations that an epoch has at least. */
double job_least_epoch(const fesfm_job *job);
/* Whether the force field still gives the energies that the audit has kept. With all processes. */
int job_has_same_energy(const fesfm_job *job);
/* Keeps the protocol or replaces it, and sets the next review. */
fesfm_status job_review(fesfm_job *job);
/* After a cycle. Logs the progress, unless it did so a moment ago. */
void job_report(fesfm_job *job, int64_t planned, int ends_epoch);
/* As fesfm_job_create, with the `offset` of engine_init. */
fesfm_status job_create(const fesfm_system *system, const fesfm_cv *cv, const fesfm_prior *prior,
                        const fesfm_job_options *options, const double *offset, fesfm_job **job);

#endif
