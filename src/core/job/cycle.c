/* One cycle of a job. */
#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"
#include "tuning/checks.h"
#include "tuning/ending.h"

/* The first protocol, or a review if one is due; and the warm-up once the tuning is over. */
static fesfm_status prepare(fesfm_job *job) {
  annealer *a = &job->annealer;
  if (!a->protocol || job->cycles == 0) {
    TRY(job_begin(job));
    stopwatch_charge(&job->clock, PART_SETUP);
  } else if (job->tuner.round_cycles >= job->tuner.next_review) {
    TRY(job_review(job));
    stopwatch_charge(&job->clock, PART_SURFACE);
  }
  if (!job->origin.options.warmup || job->progress.tuning || job->warmup.ready) return FESFM_OK;
  const fesfm_status status =
      warmup_run(&job->warmup, a->protocol, &a->ensemble, &job->origin.options);
  job->tuner.doubtful_evaluations = ensemble_evaluations(&a->ensemble);
  stopwatch_charge(&job->clock, PART_WARMUP);
  if (!a->ensemble.was_stopped) return status;
  warmup_free(&job->warmup);
  return FESFM_OK;
}

static fesfm_status anneal(fesfm_job *job) {
  annealer *a = &job->annealer;
  ensemble *e = &a->ensemble;
  tuner *t = &job->tuner;
  const protocol_plan *plan = &a->protocol->plan;
  const double before = ensemble_evaluations(e);
  const int tests_memory =
      a->production.features && plan->windows > 1 && t->round_cycles + 1 >= t->next_review;
  const cycle_hooks hooks = {.hot = &a->equilibration,
                             .cold = tests_memory ? &a->production : NULL};
  const uint32_t number = (uint32_t)job->cycles++;
  TRY(job->warmup.ready ? warmup_anneal(&job->warmup, number, hooks)
                        : protocol_run(a->protocol, e, number, &hooks));
  if (e->was_stopped) return FESFM_OK;
  a->equilibration.moves += plan->windows > 1 ? plan->start_moves : plan->production_moves;
  job->progress.sample_size = e->sample_size;
  t->round_cycles++;
  t->z_scatter += e->z_scatter;
  t->cycle_evaluations = ensemble_evaluations(e) - before;
  if (!tests_memory) return FESFM_OK;
  equilibration_share(&a->production, e);
  t->forgets = equilibration_test(&a->production, equilibration_statistic) < 1;
  return FESFM_OK;
}

/* The samples so far are of another force field, or few. */
static fesfm_status drop_engine(fesfm_job *job, int why) {
  const fesfm_job_options *options = &job->origin.options;
  log_line(logger_of(options),
           "epoch %lld: tuning again, and dropping the samples so far, because of the engine",
           (long long)job->progress.epochs);
  warmup_free(&job->warmup);
  TRY(annealer_use_caller(&job->annealer, options));
  job->has_dropped_engine = why;
  job->progress.tuning = 1;
  job->cycles = 0;
  job->frames.offered = 0;
  job->tuner = tuner_make(job->annealer.prior.traits, job->annealer.prior.target_share != 0);
  return FESFM_OK;
}

static fesfm_status audit_engine(fesfm_job *job, int *holds) {
  annealer *a = &job->annealer;
  const fesfm_job_options *options = &job->origin.options;
  double lead = INFINITY;
  TRY(audit_run(&a->audit, &a->ensemble, job->cycles, holds));
  if (!*holds) {
    TRY(engine_give_up(options));
    return drop_engine(job, ENGINE_WAS_WRONG);
  }
  if (job->cycles <= TIMED_CYCLES && engine_is_on_trial(&a->engine, options))
    TRY(engine_lead(&a->engine, &a->target.potential, options, ensemble_monitored(&a->ensemble),
                    a->ensemble.monitored->x, &lead));
  if ((*holds = lead >= LEAST_KEPT_LEAD)) return FESFM_OK;
  engine_log_slow(options, lead);
  return drop_engine(job, ENGINE_WAS_SLOW);
}

/* Until a cycle has passed its audit, or has been cut short. */
static fesfm_status walk(fesfm_job *job) {
  annealer *a = &job->annealer;
  for (int engine_holds = 0; !engine_holds;) {
    a->ensemble.was_stopped = 0;
    TRY(prepare(job));
    if (!a->ensemble.was_stopped) TRY(anneal(job));
    job->progress.evaluations = ensemble_evaluations(&a->ensemble);
    if (a->ensemble.was_stopped) return FESFM_OK;
    engine_holds = 1;
    if (audit_is_due(job->cycles)) TRY(audit_engine(job, &engine_holds));
  }
  frames_offer(&job->frames, &a->ensemble, protocol_target_bias(a->protocol));
  return FESFM_OK;
}

static job_goal goal_of(const fesfm_job *job) {
  const move_plan *plan = &job->annealer.engine.plan;
  return (job_goal){job->origin.options.tolerance,
                    LEAST_SEARCH(plan->atoms, plan->target != NULL) *
                        (job->estimate.marginals > 1 ? JOINT_SEARCH_FACTOR : 1)};
}

fesfm_status job_cycle(fesfm_job *job, int *has_new_path) {
  fesfm_progress *now = &job->progress;
  TRY(walk(job));
  stopwatch_charge(&job->clock, PART_WALKERS);
  const int was_stopped = job->annealer.ensemble.was_stopped;
  const effort how = !was_stopped
                         ? tuner_effort(&job->tuner, now, estimate_statistics_of(&job->estimate))
                     : now->tuning ? EFFORT_STEER
                                   : EFFORT_REVIEW;
  now->converged = 0;
  if (how != EFFORT_NONE) TRY(job_estimate_anew(job, how));
  if (how != EFFORT_NONE && !was_stopped)
    ending_check(&job->tuner, now, estimate_statistics_of(&job->estimate), goal_of(job));
  if (how == EFFORT_CHECK && now->converged) { /* not before the estimators have been compared */
    TRY(job_estimate_anew(job, EFFORT_COMPARE));
    ending_check(&job->tuner, now, estimate_statistics_of(&job->estimate), goal_of(job));
  }
  *has_new_path |= how == EFFORT_STEER || how == EFFORT_REVIEW;
  stopwatch_charge(&job->clock, PART_SURFACE);
  return FESFM_OK;
}
