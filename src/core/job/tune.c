/* Measures a round, asks the tuner what to do, and does it. */
#include "base/error.h"
#include "base/numeric.h"
#include "job/findings.h"
#include "job/job.h"
#include "job/pilot.h"
#include "tuning/checks.h"
#include "walkers/estimate.h"
#include "walkers/fragments.h"

static plan_setting setting_of(const annealer *a, int asked_stages) {
  return (plan_setting){.prior = a->prior.traits,
                        .dims = a->target.cv->dims,
                        .transforms = a->target.cv->transforms,
                        .asked_stages = asked_stages,
                        .population_size = a->ensemble.size,
                        .inner_steps = a->engine.plan.inner_steps,
                        .is_large = a->engine.plan.is_large,
                        .half_box = box_half(&a->target.system->box)};
}

/* The new biases flatten `known` if `flattens`. It is then emptied, for the new grids. */
static fesfm_status replace_protocol(annealer *a, const plan_setting *setting,
                                     const path_statistics *seen, int equilibration_factor,
                                     int flattens, surface *known) {
  protocol_plan plan = plan_protocol(setting, seen);
  bias_plan biases[MAX_WINDOWS];
  plan_scale_equilibration(&plan, 1, equilibration_factor);
  for (int k = 0; k < plan.windows; k++) biases[k] = plan_bias(setting, seen, &plan, k);
  protocol_free(a->protocol);
  TRY(protocol_create(&a->ensemble, &plan, biases, flattens ? known : NULL, &a->protocol));
  arena_free(&known->memory);
  return protocol_surface(a->protocol, &a->ensemble, known);
}

fesfm_status job_begin(fesfm_job *job) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  const plan_setting setting = setting_of(a, job->origin.options.steps);
  path_statistics seen;
  TRY(pilot_run(&a->ensemble, &setting, a->prior.target_share == 0, &scratch, &job->cold, &seen));
  return replace_protocol(a, &setting, &seen, 1, 0, &job->estimate.surface);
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
                          [SLOW_TORSION] = "a trapped torsion"};
  if (decision.action == TUNER_REPLAN)
    log_line(out, "epoch %lld: tuning again, and dropping the samples so far, because of %s",
             epochs, causes[decision.slow]);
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
  const int was_tuning = job->progress.tuning, old_factor = job->tuner.equilibration_factor;
  round_statistics seen;
  annealer_share(a);
  TRY(fragments_check(&a->ensemble, known));
  TRY(protocol_measure(a->protocol, &a->ensemble, known, !options->unflattened, &scratch, &seen));
  seen.error = job->progress.error;
  seen.z_scatter = job->tuner.z_scatter / (double)job->tuner.round_epochs;

  round_findings found = {.review = review_round(&setting, &a->protocol->plan, &seen),
                          .estimate = estimate_statistics_of(&job->estimate),
                          .rejection = seen.path.at_stage[seen.path.count - 1].all_rejection};
  tuner_decision decision;
  TRY(decide(a, &job->tuner, &job->progress, &job->torsions, &found, &decision));
  tuner_apply(&job->tuner, &job->progress, &found, decision);

  if (job->tuner.round_epochs == 0) job->frames.offered = 0;
  if (decision.action == TUNER_ACCEPT_ANEW) {
    plan_scale_equilibration(&a->protocol->plan, old_factor, decision.equilibration_factor);
    a->protocol->plan.production_moves *= ACCEPTED_PRODUCTION;
    protocol_forget(a->protocol);
  }
  if (job->progress.tuning != was_tuning)
    log_decision(logger_of(options), a, (long long)job->progress.epochs, decision);
  if (decision.action != TUNER_REPLAN) return FESFM_OK;
  warmup_free(&job->warmup);
  return replace_protocol(a, &setting, &seen.path, decision.equilibration_factor,
                          !options->unflattened, known);
}
