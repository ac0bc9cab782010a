/* One epoch of a job. */
#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"
#include "surface/table.h"
#include "walkers/estimate.h"

/* The first protocol, or a review if one is due; and the warm-up once the tuning is over. */
static fesfm_status prepare(fesfm_job *job) {
  annealer *a = &job->annealer;
  if (!a->protocol) {
    TRY(job_begin(job));
    stopwatch_charge(&job->clock, PART_SETUP);
  } else if (job->tuner.round_epochs >= job->tuner.next_review) {
    TRY(job_review(job));
    stopwatch_charge(&job->clock, PART_SURFACE);
  }
  if (!job->origin.options.warmup || job->progress.tuning || job->warmup.ready) return FESFM_OK;
  TRY(warmup_run(&job->warmup, a->protocol, &a->ensemble, &job->origin.options));
  job->tuner.tuning_evaluations = ensemble_evaluations(&a->ensemble);
  stopwatch_charge(&job->clock, PART_WARMUP);
  return FESFM_OK;
}

static fesfm_status anneal(annealer *a, const warmup *w, tuner *t, fesfm_progress *now) {
  ensemble *e = &a->ensemble;
  const protocol_plan *plan = &a->protocol->plan;
  const double before = ensemble_evaluations(e);
  const epoch_hooks hooks = {&a->equilibration, .hot = equilibration_observe};
  const uint32_t number = (uint32_t)now->epochs++;
  TRY(w->ready ? warmup_anneal(w, number, hooks) : protocol_run(a->protocol, e, number, &hooks));
  a->equilibration.moves += plan->windows > 1 ? plan->start_moves : plan->production_moves;
  now->sample_size = e->sample_size;
  now->evaluations = ensemble_evaluations(e);
  t->round_epochs++;
  t->z_scatter += e->z_scatter;
  t->epoch_evaluations = now->evaluations - before;
  return FESFM_OK;
}

/* All samples so far are of another force field. The epoch is taken again. */
static fesfm_status drop_engine(fesfm_job *job) {
  const fesfm_job_options *options = &job->origin.options;
  TRY(engine_give_up(options));
  log_line(logger_of(options),
           "epoch %lld: tuning again, and dropping the samples so far, because of the engine",
           (long long)job->progress.epochs);
  warmup_free(&job->warmup);
  TRY(annealer_use_caller(&job->annealer, options));
  job->has_dropped_engine = job->progress.tuning = 1;
  job->progress.epochs--;
  job->frames.offered = 0;
  job->tuner = tuner_make();
  return FESFM_OK;
}

static fesfm_status estimate(const annealer *a, const fesfm_job_options *options, effort how,
                             job_estimate *out, fesfm_progress *now) {
  SCRATCH(scratch);
  const estimate_request request = {how, options->threads, a->prior.target_share};
  table t;
  TRY(protocol_estimate(a->protocol, &a->ensemble, request, &out->quality, &out->surface));
  TRY(table_make(&out->surface, 1, options->bins, &scratch, &t));
  out->lowest = t.lowest;
  now->error = isfinite(t.rms_error) ? t.rms_error : RELEVANT_KT;
  now->log_z = surface_log_z(&out->surface);
  return FESFM_OK;
}

/* `known` is NULL unless all its windows are new. */
static fesfm_status train(trainer *t, const surface *known, fesfm_progress *now) {
  if (known) TRY(trainer_draw_points(t, known, TRAINING_POINTS));
  trainer_steps(t, EPOCH_TRAINING_STEPS, EPOCH_LEARNING_RATE, EPOCH_LEARNING_RATE);
  now->mean_force_loss = t->losses.mean_force;
  now->transport_loss = t->losses.transport;
  return FESFM_OK;
}

fesfm_status fesfm_job_epoch(fesfm_job *job, int64_t planned) {
  ONE_BLAS_THREAD;
  annealer *a = &job->annealer;
  fesfm_progress *now = &job->progress;
  stopwatch_resume(&job->clock);
  for (int engine_holds = 0; !engine_holds;) {
    TRY(prepare(job));
    TRY(anneal(a, &job->warmup, &job->tuner, now));
    engine_holds = 1;
    if (audit_is_due(now->epochs))
      TRY(audit_run(&a->audit, &a->ensemble, now->epochs, &engine_holds));
    if (!engine_holds) TRY(drop_engine(job));
  }
  frames_offer(&job->frames, &a->ensemble, protocol_target_bias(a->protocol));
  stopwatch_charge(&job->clock, PART_WALKERS);

  const effort how = tuner_effort(&job->tuner, now, estimate_statistics_of(&job->estimate));
  now->converged = 0;
  if (how != EFFORT_NONE) {
    TRY(estimate(a, &job->origin.options, how, &job->estimate, now));
    tuner_check(&job->tuner, now, estimate_statistics_of(&job->estimate),
                job->origin.options.tolerance);
  }
  stopwatch_charge(&job->clock, PART_SURFACE);

  TRY(train(&job->trainer,
            how == EFFORT_STEER || how == EFFORT_REVIEW ? &job->estimate.surface : NULL, now));
  comm_broadcast(&a->engine.comm, 0, now, sizeof *now); /* unlike processors may round otherwise */
  stopwatch_charge(&job->clock, PART_FLOW);
  job_report(job, planned);
  return FESFM_OK;
}
