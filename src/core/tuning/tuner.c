#include "tuning/tuner.h"

#include <stdio.h>

#include "base/numeric.h"

/* The part of the error that more epochs would cure. */
static double noise_of(const fesfm_progress *now, estimate_statistics estimate) {
  return sqrt(fmax(square(now->error) - square(estimate.systematic), 0));
}

/* Later rounds fight noise, so they are longer. */
static int first_review(const tuner *t) {
  return 1 << int_min(int_max(t->rounds - SHORT_ROUNDS, 0) / SHORT_ROUNDS, MOST_ROUND_DOUBLINGS);
}

static void start_round(tuner *t, int64_t epochs) {
  t->round_epochs = 0;
  t->z_scatter = 0;
  t->next_review = t->next_check = epochs;
}

tuner tuner_make(void) {
  tuner t = {.equilibration_factor = 1};
  start_round(&t, first_review(&t));
  return t;
}

double tuner_limit(const fesfm_progress *now) { return now->tuning ? 1 : GRAVE_LIMIT; }

/* More moves free a torsion only in walkers that are kept. */
int tuner_heeds_torsions(const tuner *t, const fesfm_progress *now, const prior_traits *prior) {
  return prior->keeps_walkers && now->tuning && t->rounds < MOST_TRAPPED_ROUNDS;
}

/* Once a protocol has been accepted, only its bias is judged. */
static double statistic_of(const fesfm_progress *now, const review *r) {
  return now->tuning ? r->statistic : r->bias_statistic;
}

/* The samples of an accepted protocol are dropped to gain speed only while most of the work lies
 * ahead, as it does while they miss a part of the surface. */
static int is_flawed(const tuner *t, const fesfm_progress *now, const round_findings *found) {
  const int far_to_go = now->epochs_left > FAR_TO_GO * (double)t->round_epochs ||
                        found->estimate.weak_mass > MOST_WEAK_MASS;
  const double limit = !now->tuning && far_to_go ? FAIR_LIMIT : tuner_limit(now);
  return t->rounds < LEAST_ROUNDS ||
         (statistic_of(now, &found->review) > limit && t->rounds < MOST_ROUNDS);
}

static slow_motion find_slow(const tuner *t, const round_findings *found) {
  if (found->lag == VERDICT_FAIL && t->equilibration_factor < MOST_EQUILIBRATION_FACTOR)
    return SLOW_LAG;
  if ((found->equilibration == VERDICT_FAIL || found->awaits_comparison) &&
      t->rounds < MOST_EQUILIBRATION_ROUNDS)
    return SLOW_FEATURE;
  return found->torsions == VERDICT_FAIL ? SLOW_TORSION : SLOW_NONE;
}

static int is_long_round(const tuner *t) {
  return t->round_epochs >= LONG_ROUND && t->round_epochs > first_review(t);
}

tuner_decision tuner_decide(const tuner *t, const fesfm_progress *now, const prior_traits *prior,
                            const round_findings *found) {
  const int factor = t->equilibration_factor;
  const slow_motion slow = find_slow(t, found);
  if (slow != SLOW_NONE && t->rounds > 0)
    return (tuner_decision){TUNER_REPLAN, slow, int_min(2 * factor, MOST_EQUILIBRATION_FACTOR)};
  if (slow != SLOW_NONE || is_flawed(t, now, found))
    return (tuner_decision){TUNER_REPLAN, slow, factor};
  const int can_judge =
      noise_of(now, found->estimate) < JUDGING_ERROR || t->round_epochs >= PATIENT_EPOCHS;
  if (!now->tuning || !can_judge) return (tuner_decision){TUNER_GO_ON, slow, factor};
  /* Much of a short round passes while walkers that are kept get used to the bias. */
  return is_long_round(t) || !prior->keeps_walkers
             ? (tuner_decision){TUNER_ACCEPT, slow, factor}
             : (tuner_decision){TUNER_ACCEPT_ANEW, slow, int_max(1, factor / ACCEPTED_RELIEF)};
}

void tuner_apply(tuner *t, fesfm_progress *now, const round_findings *found,
                 tuner_decision decision) {
  const char *reason = now->tuning ? found->review.reason : "bias";
  snprintf(t->untuned, sizeof t->untuned, "%s",
           statistic_of(now, &found->review) <= GRAVE_LIMIT ? "" : reason);
  t->rejection = found->rejection;
  t->equilibration_factor = decision.equilibration_factor;
  t->next_review = 2 * t->round_epochs;
  if (decision.action == TUNER_GO_ON) return;
  now->tuning = decision.action == TUNER_REPLAN;
  if (now->tuning) {
    t->rounds++;
    start_round(t, int_max(first_review(t), (int)fmin((double)t->round_epochs * JUDGING_SHARE,
                                                      MOST_JUDGING_EPOCHS)));
    return;
  }
  t->tuning_evaluations = now->evaluations;
  if (is_long_round(t)) t->tuning_evaluations -= (double)t->round_epochs * t->epoch_evaluations;
  if (decision.action == TUNER_ACCEPT_ANEW) start_round(t, LONG_ROUND);
}

effort tuner_effort(const tuner *t, const fesfm_progress *now, estimate_statistics last) {
  if (t->round_epochs < t->next_review && t->round_epochs > 1)
    return !now->tuning && t->round_epochs >= t->next_check ? EFFORT_CHECK : EFFORT_NONE;
  const int has_noisy_forces =
      t->rounds >= SHORT_ROUNDS && (now->error > NOISY_FORCE_ERROR || last.crossover < 1);
  return now->tuning && !has_noisy_forces ? EFFORT_STEER : EFFORT_REVIEW;
}

void tuner_check(tuner *t, fesfm_progress *now, estimate_statistics estimate, double tolerance) {
  const double done = (double)t->round_epochs;
  const double excess = tolerance > 0
                            ? fmin(now->error, NOISE_MARGIN * noise_of(now, estimate)) / tolerance
                            : INFINITY;
  const int trusted = estimate.weak_mass < MOST_WEAK_MASS || t->round_epochs >= PATIENT_EPOCHS;
  const double owed =
      (SEARCH_FACTOR * t->tuning_evaluations - now->evaluations) / t->epoch_evaluations;
  now->converged = !now->tuning && excess < 1 && trusted && owed <= 0;
  now->epochs_left =
      tolerance > 0 && !now->tuning ? fmax(fmax(0, ceil(owed)), done * (square(excess) - 1)) : -1;
  const double wait = now->epochs_left < 0
                          ? done * CHECK_SHARE
                          : fmax(ceil(owed), clamp(now->epochs_left, done * LEAST_CHECK_SHARE,
                                                   done * MOST_CHECK_SHARE));
  t->last_check = t->round_epochs;
  t->next_check = t->round_epochs + (int64_t)fmax(1, wait);
}
