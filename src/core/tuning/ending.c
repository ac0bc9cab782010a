#include "tuning/ending.h"

#include "base/numeric.h"

/* Points may be out of reach, as beyond a hard wall. So they hold the job only while they dwindle.
 * Returns up to how many evaluations. */
static double wait_for_missing(tuner *t, const fesfm_progress *now, double missing) {
  if (missing < MISSING_GAIN * t->fewest_missing) {
    t->fewest_missing = missing;
    t->missing_evaluations = now->evaluations;
  }
  return missing > 0 ? MISSING_PATIENCE * t->missing_evaluations : 0;
}

void ending_check(tuner *t, fesfm_progress *now, estimate_statistics estimate, job_goal goal) {
  const double error = fmin(accuracy_worst(&estimate.accuracy), RELEVANT_KT),
               excess =
                   fmin(error, NOISE_MARGIN * estimate_noise(estimate, error)) / goal.tolerance,
               done = fmax(now->evaluations - t->doubtful_evaluations, t->cycle_evaluations),
               search = fmax(t->search_evaluations, goal.least_evaluations),
               patience = wait_for_missing(t, now, estimate.accuracy.missing);
  const int trusted = estimate.weak_mass < MOST_WEAK_MASS || t->round_cycles >= PATIENT_CYCLES,
            may_end = goal.tolerance > 0 && !now->tuning,
            is_in_doubt = tuner_doubts_histogram(t, estimate);
  now->converged = may_end && excess < 1 && trusted && !is_in_doubt &&
                   now->evaluations >= fmax(search, patience);
  const double left = may_end ? fmax(0, done * (square(excess) - 1)) : 0,
               owed = may_end ? search - now->evaluations : 0,
               wait = may_end ? fmax(owed,
                                     clamp(left, done * LEAST_CHECK_SHARE, done * MOST_CHECK_SHARE))
                              : done * CHECK_SHARE;
  if (is_in_doubt) t->next_review = t->round_cycles;
  t->end_evaluations = may_end ? now->evaluations + fmax(left, owed) : -1;
  t->next_check = t->round_cycles + (int64_t)fmax(1, wait / t->cycle_evaluations);
}
