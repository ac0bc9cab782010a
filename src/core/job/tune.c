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

static plan_setting setting_of(const fesfm_job *job, int marginal) {
  const annealer *a = &job->annealer;
  return (plan_setting){.prior = a->prior.traits,
                        .dims = MARGINAL_DIMS(a->target.cv->dims),
                        .transforms = a->target.cv->transforms + marginal,
                        .asked_stages = job->origin.options.steps,
                        .population_size = a->ensemble.size,
                        .inner_steps = a->engine.plan.inner_steps,
                        .is_large = a->engine.plan.is_large,
                        .is_bulk = a->engine.plan.is_bulk,
                        .half_box = box_half(&a->target.system->box)};
}

static fesfm_status find_multiplicities(const annealer *a, const surface *known, double *out) {
  SCRATCH(scratch);
  sample_list samples;
  TRY(reservoir_list(&a->protocol->reservoir, a->ensemble.blocks, &scratch, &samples));
  joint_bias_multiplicities(protocol_target_bias(a->protocol), &samples, known, out);
  return FESFM_OK;
}

/* `seen` has a path for each marginal; they differ only in what concerns its grids. The new biases
 * flatten the job's surfaces if `flattens`. The protocol keeps a share of their samples, and they
 * are then emptied, for the new grids. */
static fesfm_status replace_protocol(fesfm_job *job, const path_statistics *seen,
                                     const tuner_decision *decision, int flattens) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  surface *known = job->estimate.surfaces;
  const int marginals = job->estimate.marginals;
  const plan_setting first = setting_of(job, 0);
  protocol_plan plan = plan_protocol(&first, seen);
  bias_plan *biases = NEW(&scratch, bias_plan, marginals * MAX_WINDOWS);
  double multiplicities[MAX_MARGINALS];
  if (!biases) return OUT_OF_MEMORY();
  plan_rescale(&plan, (move_factors){1, 1}, decision->factors);
  for (int m = 0; m < marginals; m++) {
    const plan_setting setting = setting_of(job, m);
    for (int k = 0; k < plan.windows; k++)
      biases[m * MAX_WINDOWS + k] = plan_bias(&setting, seen + m, &plan, k);
  }
  if (flattens && marginals > 1) TRY(find_multiplicities(a, known, multiplicities));
  protocol_free(a->protocol);
  TRY(protocol_create(&a->ensemble, &plan, biases, flattens ? known : NULL, multiplicities,
                      &a->protocol));
  if (decision->kept_share > 0) kept_take(a->protocol, known, decision->kept_share);
  estimate_release(&job->estimate);
  return protocol_surface(a->protocol, &a->ensemble, known);
}

/* As if the prior were the target, and the walkers stood at the start. */
static void set_unknown_path(const target_system *target, int marginal, path_statistics *path) {
  double s[FESFM_MAX_COMPONENTS];
  *path = (path_statistics){.count = 1, .at_stage = path->at_stage};
  *path->at_stage = (stage_statistics){.t = 1, .step = PILOT_FIRST_STEP};
  cv_coordinates(target->cv, target->system->x, s);
  for (int a = 0; a < MARGINAL_DIMS(target->cv->dims); a++) {
    path->at_stage->range.low[a] = s[marginal + a] - 1;
    path->at_stage->range.high[a] = s[marginal + a] + 1;
  }
}

fesfm_status job_begin(fesfm_job *job) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  const plan_setting setting = setting_of(job, 0);
  path_statistics seen[MAX_MARGINALS];
  job->cold = (energy_statistics){0};
  const fesfm_status status =
      pilot_run(&a->ensemble, &setting, a->prior.target_share == 0, &scratch, &job->cold, seen);
  if (!a->ensemble.was_stopped || status == FESFM_NO_MEMORY) TRY(status);
  for (int m = 0; m < job->estimate.marginals && a->ensemble.was_stopped; m++)
    set_unknown_path(&a->target, m, &seen[m]);
  return replace_protocol(job, seen, &(tuner_decision){.factors = job->tuner.factors}, 0);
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

static double mean_z_scatter(const tuner *t) { return t->z_scatter / (double)t->round_cycles; }

/* Adds what a marginal has to say about the round, and gives the path for its next biases. */
static fesfm_status review_marginal(const fesfm_job *job, int marginal, arena *memory,
                                    round_findings *found, path_statistics *path) {
  const annealer *a = &job->annealer;
  const surface *known = &job->estimate.surfaces[marginal];
  const plan_setting setting = setting_of(job, marginal);
  round_statistics seen;
  TRY(protocol_measure(a->protocol, &a->ensemble, marginal, known, !job->origin.options.unflattened,
                       memory, &seen));
  const double error = job->estimate.accuracies[marginal].low;
  seen.error = job->estimate.marginals > 1 && isfinite(error) ? error : job->progress.error;
  seen.z_scatter = mean_z_scatter(&job->tuner);
  const review own = review_round(&setting, &a->protocol->plan, &seen);
  const stage_statistics *target = &seen.path.at_stage[seen.path.count - 1];
  const double bias_statistic = fmax(found->review.bias_statistic, own.bias_statistic);
  if (own.statistic >= found->review.statistic) found->review = own;
  found->review.bias_statistic = bias_statistic;
  found->territory.volume *= seen.territory.volume;
  found->territory.height += seen.territory.height;
  found->is_deserted |= seen.path.lure.padded != NULL;
  found->samples += window_samples_sum(surface_last(known));
  found->kept_samples += window_samples_sum(&a->protocol->kept[marginal][known->count - 1]);
  found->rejection =
      target->rejection < MOST_REJECTION(setting.is_bulk) ? target->all_rejection : 0;
  *path = seen.path;
  return FESFM_OK;
}

fesfm_status job_review(fesfm_job *job) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  const fesfm_job_options *options = &job->origin.options;
  const int was_tuning = job->progress.tuning;
  const move_factors old_factors = job->tuner.factors;
  const double z_scatter = mean_z_scatter(&job->tuner);
  const int doubts_histogram =
      tuner_doubts_histogram(&job->tuner, estimate_statistics_of(&job->estimate));
  if (doubts_histogram) TRY(job_estimate_anew(job, EFFORT_STEER));
  annealer_share(a);
  TRY(fragments_check(&a->ensemble, job->estimate.surfaces));

  path_statistics paths[MAX_MARGINALS];
  round_findings found = {.review = {.reason = "bias"},
                          .estimate = estimate_statistics_of(&job->estimate),
                          .territory = {1, 0},
                          .has_height = job_height(job) > 0,
                          .doubts_histogram = doubts_histogram,
                          .drops_samples = job->estimate.marginals > 1};
  int m = 0;
  do TRY(review_marginal(job, m, &scratch, &found, &paths[m]));
  while (++m < job->estimate.marginals);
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
    const plan_setting setting = setting_of(job, 0);
    const int factor = plan_refinement(&setting, &a->protocol->plan, z_scatter);
    job->tuner.z_scatter /= factor;
    return protocol_refine(a->protocol, &a->ensemble, factor);
  }
  /* The work of a climb is due to the bias, which more stages do not cure. */
  if (decision.climbs) paths->stages = fmin(paths->stages, plan_stages(&a->protocol->plan));
  job->frames.offered = 0;
  warmup_free(&job->warmup);
  return replace_protocol(job, paths, &decision, !options->unflattened);
}
