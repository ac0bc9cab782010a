/* One epoch of a job, and the decision to stop. */
#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"
#include "surface/table.h"

enum { STEPS_OF_ADAM = 8 };

double job_noise(const fesfm_job *job) {
  return sqrt(fmax(square(job->progress.error) - square(job->surface.systematic), 0));
}

/* The error is worked out at epochs that grow by a part, or where the tolerance should be met. */
static fesfm_status check(fesfm_job *job, effort how) {
  SCRATCH(scratch);
  fesfm_progress *now = &job->progress;
  const double tolerance = job->problem.options.tolerance, done = (double)job->round_epochs;
  table t;
  TRY(protocol_estimate(job->protocol, &job->ensemble, how, &job->quality, &job->surface));
  TRY(table_make(&job->surface, 1, job->problem.options.bins, &scratch, &t));
  now->error = isfinite(t.rms_error) ? t.rms_error : RELEVANT_KT;
  job->lowest = t.lowest;
  now->log_z = surface_log_z(&job->surface);
  /* More epochs do not cure a systematic error, so it must not hold the job for ever. */
  const double excess = tolerance > 0 ? fmin(now->error, 2 * job_noise(job)) / tolerance : INFINITY;
  const int trusted = job->quality.weak_mass < MOST_WEAK_MASS || job->round_epochs >= 64;
  /* An error bar cannot show a state that was never seen. So the search for one goes on for twice
   * as long as the tuning took, however small the error is. */
  const double owed = (3 * job->tuning_evaluations - now->evaluations) / job->epoch_evaluations;
  now->converged = !now->tuning && excess < 1 && trusted && owed <= 0;
  now->epochs_left =
      tolerance > 0 && !now->tuning ? fmax(fmax(0, ceil(owed)), done * (square(excess) - 1)) : -1;
  const double wait = now->epochs_left < 0
                          ? done / 4
                          : fmax(ceil(owed), clamp(now->epochs_left, done / 16, done / 2));
  job->last_check = job->round_epochs;
  job->next_check = job->round_epochs + (int64_t)fmax(1, wait);
  return FESFM_OK;
}

fesfm_status fesfm_job_epoch(fesfm_job *job, int64_t planned) {
  ensemble *c = &job->ensemble;
  fesfm_progress *now = &job->progress;
  job_charge(job, PART_COUNT);
  if (!job->protocol) {
    TRY(job_pilot(job));
    job_charge(job, PART_SETUP);
  } else if (job->round_epochs >= job->next_review) {
    TRY(job_review(job));
    job_charge(job, PART_SURFACE);
  }

  if (job->problem.options.warmup && !now->tuning && !job->warmup.ready) {
    TRY(warmup_run(&job->warmup, job->protocol, c));
    job->tuning_evaluations = ensemble_evaluations(c);
    job_charge(job, PART_WARMUP);
  }

  const double before = ensemble_evaluations(c);
  const epoch_hooks hooks = {&job->equilibration, .hot = equilibration_observe};
  const uint32_t number = (uint32_t)now->epochs++;
  TRY(job->warmup.ready ? warmup_anneal(&job->warmup, number, hooks)
                        : protocol_run(job->protocol, c, number, &hooks));
  frames_offer(&job->frames, job->protocol, c);
  job->round_epochs++;
  job->equilibration.moves +=
      job->protocol->windows > 1 ? job->protocol->start_moves : job->protocol->production_moves;
  job->z_scatter += c->z_scatter;
  now->sample_size = c->sample_size;
  now->evaluations = ensemble_evaluations(c);
  job->epoch_evaluations = now->evaluations - before;
  job_charge(job, PART_WALKERS);

  const int all_windows = job->round_epochs >= job->next_review || job->round_epochs == 1;
  now->converged = 0;
  const int noisy_forces = job->rounds >= 3 && (now->error > 0.4 || job->quality.crossover < 1);
  if (all_windows || (!now->tuning && job->round_epochs >= job->next_check))
    TRY(check(job, now->tuning && !noisy_forces ? EFFORT_STEER
                   : all_windows                ? EFFORT_REVIEW
                                                : EFFORT_CHECK));
  job_charge(job, PART_SURFACE);

  if (all_windows) TRY(trainer_draw_points(&job->trainer, &job->surface, TRAINING_POINTS));
  trainer_steps(&job->trainer, STEPS_OF_ADAM, 0.005, 0.005);
  now->mean_force_loss = job->trainer.losses.mean_force;
  now->transport_loss = job->trainer.losses.transport;
  comm_broadcast(&job->problem.comm, 0, now,
                 sizeof *now); /* unlike processors may round otherwise */
  job_charge(job, PART_FLOW);
  job_report(job, planned);
  return FESFM_OK;
}
