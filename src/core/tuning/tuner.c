#include "tuning/tuner.h"

#include <stdio.h>

#include "base/numeric.h"

double estimate_noise(estimate_statistics estimate, double error) {
  return sqrt(fmax(square(error) - square(estimate.systematic), 0));
}

/* Later rounds fight noise, so they have more cycles. */
static int first_review(const tuner *t) {
  return 1 << int_min(int_max(t->rounds - SHORT_ROUNDS, 0) / SHORT_ROUNDS, MOST_ROUND_DOUBLINGS);
}

static void start_round(tuner *t, int64_t cycles) {
  t->round_cycles = 0;
  t->z_scatter = 0;
  t->next_review = t->next_check = cycles;
}

/* A path has its price, so the moves at its ends are not cut short. */
tuner tuner_make(const prior_traits *prior, int has_path) {
  const int full = has_path ? TUNING_PRODUCTION : 1;
  tuner t = {.has_path = has_path,
             .factors = {prior->keeps_walkers ? full : 1, full},
             .end_evaluations = -1,
             .fewest_missing = INFINITY,
             .last_missing = INFINITY};
  start_round(&t, first_review(&t));
  return t;
}

double tuner_limit(const fesfm_progress *now) { return now->tuning ? 1 : GRAVE_LIMIT; }

/* More moves free a torsion only in walkers that are kept. */
int tuner_heeds_torsions(const tuner *t, const fesfm_progress *now, const prior_traits *prior) {
  return prior->keeps_walkers && now->tuning && t->rounds < MOST_TRAPPED_ROUNDS;
}

/* Walkers take time to spread under a new bias, and meanwhile only the mean force is right. A fault
 * in the forces shows again under each protocol, and it may show late. */
int tuner_doubts_histogram(const tuner *t, estimate_statistics estimate) {
  return estimate.disagreement > GRAVE_DISAGREEMENT && t->retrials < MOST_RETRIALS &&
         t->round_cycles <= MOST_RETRIED_CYCLES;
}

/* Once a protocol has been accepted, only its bias is judged. */
static double statistic_of(const fesfm_progress *now, const review *r) {
  return now->tuning ? r->statistic : r->bias_statistic;
}

static int may_lure(const tuner *t, const fesfm_progress *now, const round_findings *found) {
  return now->evaluations < LURE_PATIENCE(found->has_height) * t->climb_evaluations;
}

static int has_grown(territory now, territory before) {
  return now.volume > CLIMB_GROWTH * before.volume || now.height > before.height + CLIMB_HEIGHT;
}

/* An accepted protocol is replaced to gain speed only while most of the work lies ahead, as it does
 * while its samples miss a part of the surface. */
static int is_flawed(const tuner *t, const fesfm_progress *now, const round_findings *found) {
  const int far_to_go = t->end_evaluations > FAR_TO_GO * now->evaluations ||
                        found->estimate.weak_mass > MOST_WEAK_MASS ||
                        found->estimate.accuracy.missing > 0;
  const double limit = !now->tuning && far_to_go ? FAIR_LIMIT : tuner_limit(now);
  const accuracy *errors = &found->estimate.accuracy;
  const int is_patchy = now->tuning && errors->missing > MOST_MISSING_POINTS * errors->known &&
                        errors->missing < MISSING_GAIN * t->last_missing;
  return (statistic_of(now, &found->review) > limit || is_patchy) && t->rounds < MOST_ROUNDS;
}

static slow_motion find_slow(const tuner *t, const prior_traits *prior,
                             const round_findings *found) {
  if (found->lag == VERDICT_FAIL && t->factors.equilibration < prior->most_equilibration_factor)
    return SLOW_LAG;
  if ((found->equilibration == VERDICT_FAIL || found->awaits_comparison) &&
      t->rounds < MOST_EQUILIBRATION_ROUNDS)
    return SLOW_FEATURE;
  if (found->torsions == VERDICT_FAIL) return SLOW_TORSION;
  return found->doubts_histogram ? SLOW_HISTOGRAM : SLOW_NONE;
}

static tuner_action action_of(const tuner *t, const fesfm_progress *now,
                              const round_findings *found, const tuner_decision *d) {
  if (d->spreads || d->slow != SLOW_NONE || is_flawed(t, now, found)) return TUNER_REPLAN;
  const int can_judge = estimate_noise(found->estimate, now->error) < JUDGING_ERROR ||
                        t->round_cycles >= PATIENT_CYCLES;
  return now->tuning && can_judge ? TUNER_ACCEPT : TUNER_GO_ON;
}

/* Walkers that spread are not meant to be in equilibrium, and the next bias will do more for them
 * than more moves. Fresh walkers from the prior buy little where those at the target forget their
 * past. */
static move_factors next_factors(const tuner *t, const fesfm_progress *now,
                                 const prior_traits *prior, const tuner_decision *d) {
  move_factors next = t->factors;
  if (d->action == TUNER_REPLAN) next.production = int_min(next.production, ACCEPTED_PRODUCTION);
  if (d->spreads) return t->has_path ? next : (move_factors){1, 1};
  const int is_accepted = d->action == TUNER_ACCEPT || (!now->tuning && d->action == TUNER_GO_ON),
            most = !is_accepted || !prior->keeps_walkers ? TUNING_PRODUCTION
                   : t->forgets                          ? MOST_PRODUCTION
                                                         : ACCEPTED_PRODUCTION;
  for (double cost = t->cycle_evaluations;
       next.production < most && cost < LONGEST_CYCLE_SHARE * now->evaluations; cost *= 2)
    next.production *= 2;
  if (d->slow != SLOW_NONE)
    next.equilibration = int_min(2 * next.equilibration, prior->most_equilibration_factor);
  if (d->action == TUNER_ACCEPT && prior->keeps_walkers)
    next.equilibration = int_max(1, next.equilibration / ACCEPTED_RELIEF);
  return next;
}

tuner_decision tuner_decide(const tuner *t, const fesfm_progress *now, const prior_traits *prior,
                            const round_findings *found) {
  tuner_decision d = {.slow = find_slow(t, prior, found),
                      .climbs = has_grown(found->territory, t->territory),
                      .kept_share = 1};

  d.spreads = (d.climbs || (found->is_deserted && may_lure(t, now, found))) &&
              (now->tuning || found->estimate.accuracy.missing > 0);
  d.action = action_of(t, now, found, &d);
  d.factors = next_factors(t, now, prior, &d);
  d.is_doubtful = (d.slow != SLOW_NONE && d.slow != SLOW_HISTOGRAM) ||
                  (now->tuning && found->review.statistic > GRAVE_LIMIT);
  if (d.action == TUNER_REPLAN && d.is_doubtful) d.kept_share = FADING_SHARE;
  if (d.action == TUNER_ACCEPT && t->doubtful_samples > 0)
    d.kept_share = clamp(
        MOST_DOUBTFUL_SHARE * (found->samples - found->kept_samples) / t->doubtful_samples, 0, 1);
  return d;
}

/* Roughly, in any unit. */
static double cycle_length(const tuner *t, move_factors factors) {
  return t->has_path ? factors.production + TUNING_PRODUCTION + factors.equilibration / 2.0
                     : int_max(factors.production, factors.equilibration);
}

void tuner_apply(tuner *t, fesfm_progress *now, const round_findings *found,
                 tuner_decision decision) {
  const char *reason = now->tuning ? found->review.reason : "bias";
  const int stays_deserted = found->is_deserted && found->has_height && !may_lure(t, now, found);
  snprintf(t->untuned, sizeof t->untuned, "%s",
           statistic_of(now, &found->review) > GRAVE_LIMIT ? reason
           : stays_deserted                                ? "bias"
                                                           : "");
  t->rejection = found->rejection;
  /* The next review comes when the round or the job has doubled. */
  const double cost =
      t->cycle_evaluations * cycle_length(t, decision.factors) / cycle_length(t, t->factors);
  t->next_review =
      t->round_cycles + (int64_t)clamp(now->evaluations / cost, 1, (double)t->round_cycles);
  t->factors = decision.factors;
  t->is_settled = !decision.spreads && decision.slow == SLOW_NONE;
  t->retrials += found->doubts_histogram;
  t->last_missing = found->estimate.accuracy.missing;

  if (decision.action == TUNER_GO_ON) return;
  now->tuning = decision.action == TUNER_REPLAN;
  if (!now->tuning) {
    t->doubtful_samples = 0;
    t->fewest_missing = INFINITY;
    return;
  }
  if (decision.is_doubtful) {
    t->doubtful_samples = decision.kept_share * found->samples;
    t->doubtful_evaluations = now->evaluations;
  }
  if (decision.climbs) {
    t->territory = (territory){fmax(t->territory.volume, found->territory.volume),
                               fmax(t->territory.height, found->territory.height)};
    t->climb_evaluations = now->evaluations;
  }
  if (!decision.spreads) t->rounds++;
  else if (found->has_height) t->rounds = 0;
  const int was_slow = decision.slow != SLOW_NONE && decision.is_doubtful;
  const double search = was_slow && t->has_path && !decision.climbs           ? HOT_SEARCH_FACTOR
                        : was_slow || decision.climbs || found->drops_samples ? SEARCH_FACTOR
                                                                              : 0;
  t->search_evaluations = fmax(t->search_evaluations, search * now->evaluations);
  const double judging = fmin((double)t->round_cycles * t->cycle_evaluations / cost * JUDGING_SHARE,
                              MOST_JUDGING_CYCLES);
  start_round(t,
              (int64_t)fmax(decision.spreads ? 1 : fmax(first_review(t), judging),
                            round(fmin(LEAST_ROUND_SHARE * now->evaluations / cost, INT32_MAX))));
}

effort tuner_effort(const tuner *t, const fesfm_progress *now, estimate_statistics last) {
  if (t->round_cycles < t->next_review && t->round_cycles > 1)
    return !now->tuning && t->round_cycles >= t->next_check ? EFFORT_CHECK : EFFORT_NONE;
  const int has_noisy_forces =
      t->is_settled && (now->error > NOISY_FORCE_ERROR || last.crossover < 1);
  return now->tuning && !has_noisy_forces ? EFFORT_STEER : EFFORT_REVIEW;
}
