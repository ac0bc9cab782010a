/* A job runs in rounds. While it is tuning, each round ends with a new protocol, planned from that
 * round's samples, which are then dropped. Once a protocol has proved good it stays, and its
 * samples pile up. Reviews go on at doubling intervals, and only a grave fault starts the tuning
 * again. */
#ifndef FESFM_JOB_JOB_H
#define FESFM_JOB_JOB_H

#include "drift/warmup.h"
#include "flow/train.h"
#include "job/frames.h"
#include "job/identity.h"
#include "model/model.h"
#include "walkers/equilibration.h"
#include "walkers/protocol.h"

enum { TRAINING_POINTS = 2048, MOST_EQUILIBRATION_FACTOR = 32, MOST_STEPS = 100000 };

/* Faults are scaled so that under 1 is good. */
#define GRAVE_LIMIT 2.5
/* The probability that a finished surface may have in cells of weak coverage. */
#define MOST_WEAK_MASS 0.01

typedef enum job_part {
  PART_SETUP,
  PART_WALKERS,
  PART_SURFACE,
  PART_FLOW,
  PART_WARMUP,
  PART_COUNT
} job_part;

struct fesfm_job {
  struct problem problem;
  struct ensemble ensemble;
  struct equilibration equilibration;
  struct trainer trainer;
  struct warmup warmup;
  struct frames frames;
  struct protocol *protocol;
  model_notes notes;
  struct identity identity;
  double *start; /* the coordinates as they were given */

  struct surface surface; /* the latest estimate from the protocol's samples */
  double lowest; /* of F on its grid */
  window_quality quality;
  fesfm_progress progress;

  int rounds; /* of tuning */
  int equilibration_factor; /* a factor on the moves that bring the walkers to equilibrium, if they
                               are slow */
  /* Counted from the protocol's first sample. */
  int64_t round_epochs, last_check, next_check, next_review;
  double tuning_evaluations; /* of the force, before the protocol was kept */
  double epoch_evaluations; /* in the last epoch */
  double z_scatter; /* summed over the epochs of the round */
  cold_energy cold;
  double rejection; /* at the target, at the last review */
  char untuned[32]; /* what was still wrong when the tuning gave up, if anything */

  double seconds[PART_COUNT], clock, last_report;
};

/* As fesfm_job_create, with the atoms at `x` in place of where they are. */
fesfm_status job_create_at(const fesfm_system *system, const double *x, const fesfm_cv *cv,
                           const fesfm_prior *prior, const fesfm_job_options *options,
                           fesfm_job **job);
/* Charges the time since the last call to a part; to none if that is PART_COUNT. */
void job_charge(fesfm_job *job, job_part part);
/* Gives all members what the monitored walkers have seen. */
void job_share(fesfm_job *job);
/* The part of the latest error that more epochs would cure. */
double job_noise(const fesfm_job *job);
/* Sets up the first protocol. */
fesfm_status job_pilot(fesfm_job *job);
/* Keeps the protocol or replaces it, and sets the next review. */
fesfm_status job_review(fesfm_job *job);
/* Logs the progress, unless it did so a moment ago. */
void job_report(fesfm_job *job, int64_t planned);
/* Fills model->notes.warnings. */
fesfm_status job_warn(const fesfm_job *job, const window_quality *quality, fesfm_model *model);

#endif
