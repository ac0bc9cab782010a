/* Measures a round, asks the tuner what to do, and does it. */
#include "base/error.h"
#include "base/numeric.h"
#include "job/findings.h"
#include "job/job.h"
#include "job/pilot.h"
#include "tuning/checks.h"
#include "walkers/estimate.h"
#include "walkers/fragments.h"
#include "walkers/kept.h"

static plan_setting setting_of(const annealer *a, int asked_stages) {
  return (plan_setting){.prior = a->prior.traits,
                        .dims = a->target.cv->dims,
                        .transforms = a->target.cv->transforms,
                        .asked_stages = asked_stages,
                        .population_size = a->ensemble.size,
                        .inner_steps = a->engine.plan.inner_steps,
                        .is_large = a->engine.plan.is_large,
                        .is_bulk = a->engine.plan.is_bulk,
                        .half_box = box_half(&a->target.system->box)};
}

/* The new biases flatten `known` if `flattens`. The protocol keeps a share of its samples, and it
 * is then emptied, for the new grids. */
static fesfm_status replace_protocol(annealer *a, const plan_setting *setting,
                                     const path_statistics *seen, const tuner_decision *decision,
                                     int flattens, surface *known) {
  protocol_plan plan = plan_protocol(setting, seen);
  bias_plan biases[MAX_WINDOWS];
  plan_rescale(&plan, (move_factors){1, 1}, decision->factors);
  for (int k = 0; k < plan.windows; k++) biases[k] = plan_bias(setting, seen, &plan, k);
  protocol_free(a->protocol);
  TRY(protocol_create(&a->ensemble, &plan, biases, flattens ? known : NULL, &a->protocol));
  if (decision->kept_share > 0) kept_take(a->protocol, known, decision->kept_share);
  arena_free(&known->memory);
  return protocol_surface(a->protocol, &a->ensemble, known);
}

/* As if the prior were the target, and the walkers stood at the start. */
static stage_statistics unknown_stage(const target_system *target) {
  stage_statistics stage = {.t = 1, .step = PILOT_FIRST_STEP};
  cv_coordinates(target->cv, target->system->x, stage.range.low);
  for (int a = 0; a < target->cv->dims; a++) {
    stage.range.high[a] = stage.range.low[a] + 1;
    stage.range.low[a] -= 1;
  }
  return stage;
}

fesfm_status job_begin(fesfm_job *job) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  const plan_setting setting = setting_of(a, job->origin.options.steps);
  stage_statistics unknown = unknown_stage(&a->target);
  path_statistics seen;
  job->cold = (energy_statistics){0};
  const fesfm_status status =
      pilot_run(&a->ensemble, &setting, a->prior.target_share == 0, &scratch, &job->cold, &seen);
  if (a->ensemble.was_stopped) seen = (path_statistics){.count = 1, .at_stage = &unknown};
  else TRY(status);
  return replace_protocol(a, &setting, &seen, &(tuner_decision){.factors = job->tuner.factors}, 0,
                          &job->estimate.surface);
}

/* The torsions cost forces, so they are turned only if all else would pass. Walkers that have all
 * stayed where they began look equilibrated too. */
static fesfm_status decide(annealer *a, const tuner *t, const fesfm_progress *now,
                           torsion_findings *torsions, round_findings *found,
                           tuner_decision *decision) {
  equilibration_compare(&a->equilibration, equilibration_statistic);
  found->equilibration = findings_of_equilibration(&a->equilibration, tuner_limit(now));
  found->awaits_comparison = isinf(a->equilibration.statistic);
  found->lag = findings_of_lag(a, tuner_limit(now));
  found->torsions = VERDICT_UNKNOWN;
  *decision = tuner_decide(t, now, a->prior.traits, found);
  if (decision->action == TUNER_REPLAN || !tuner_heeds_torsions(t, now, a->prior.traits))
    return FESFM_OK;
  TRY(findings_of_torsions(a, torsions));
  found->torsions = torsions->answer;
  *decision = tuner_decide(t, now, a->prior.traits, found);
  return FESFM_OK;
}

static void log_decision(logger out, const annealer *a, long long epochs, tuner_decision decision) {
  const protocol_plan *plan = &a->protocol->plan;
  const char *causes[] = {[SLOW_NONE] = "the bias",
                          [SLOW_LAG] = "the lag of the walkers",
                          [SLOW_FEATURE] = a->equilibration.culprit,
                          [SLOW_TORSION] = "a trapped torsion",
                          [SLOW_HISTOGRAM] = "a histogram that differs from the mean force"};
  if (decision.action == TUNER_REPLAN)
    log_line(out, "epoch %lld: tuning again, and %s the samples so far, because of %s", epochs,
             decision.is_doubtful ? "setting aside" : "keeping", causes[decision.slow]);
  else
    log_line(out,
             "tuned after %lld epochs: %d populations of %d walkers, %d stages of %d steps, then "
             "%d steps at the target",
             epochs, a->ensemble.populations, a->ensemble.size, plan_stages(plan), plan->short_move,
             plan->production_moves * plan->long_move);
}

fesfm_status job_review(fesfm_job *job) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  surface *known = &job->estimate.surface;
  const fesfm_job_options *options = &job->origin.options;
  const plan_setting setting = setting_of(a, options->steps);
  const int was_tuning = job->progress.tuning;
  const move_factors old_factors = job->tuner.factors;
  round_statistics seen;
  const int doubts_histogram =
      tuner_doubts_histogram(&job->tuner, estimate_statistics_of(&job->estimate));
  if (doubts_histogram) TRY(job_estimate_anew(job, EFFORT_STEER));
  annealer_share(a);
  TRY(fragments_check(&a->ensemble, known));
  TRY(protocol_measure(a->protocol, &a->ensemble, known, !options->unflattened, &scratch, &seen));
  seen.error = job->progress.error;
  seen.z_scatter = job->tuner.z_scatter / (double)job->tuner.round_cycles;

  const stage_statistics *target = &seen.path.at_stage[seen.path.count - 1];
  round_findings found = {
      .review = review_round(&setting, &a->protocol->plan, &seen),
      .estimate = estimate_statistics_of(&job->estimate),
      .territory = seen.territory,
      .has_height = job_height(job) > 0,
      .is_deserted = seen.path.lure.padded != NULL,
      .doubts_histogram = doubts_histogram,
      .samples = window_samples_sum(surface_last(known)),
      .kept_samples = window_samples_sum(&a->protocol->kept[known->count - 1]),
      .rejection = target->rejection < MOST_REJECTION(setting.is_bulk) ? target->all_rejection : 0};
  tuner_decision decision;
  TRY(decide(a, &job->tuner, &job->progress, &job->torsions, &found, &decision));
  tuner_apply(&job->tuner, &job->progress, &found, decision);

  if (decision.action != TUNER_REPLAN)
    plan_rescale(&a->protocol->plan, old_factors, decision.factors);
  if (decision.action == TUNER_ACCEPT && decision.kept_share < 1)
    kept_set_aside(a->protocol, decision.kept_share);
  if (job->progress.tuning != was_tuning)
    log_decision(logger_of(options), a, (long long)job->progress.epochs, decision);
  if (decision.action != TUNER_REPLAN) {
    const int factor = plan_refinement(&setting, &a->protocol->plan, seen.z_scatter);
    job->tuner.z_scatter /= factor;
    return protocol_refine(a->protocol, &a->ensemble, factor);
  }
  /* The work of a climb is due to the bias, which more stages do not cure. */
  if (decision.climbs) seen.path.stages = fmin(seen.path.stages, plan_stages(&a->protocol->plan));
  job->frames.offered = 0;
  warmup_free(&job->warmup);
  return replace_protocol(a, &setting, &seen.path, &decision, !options->unflattened, known);
}
