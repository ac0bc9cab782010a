/* Decides when a protocol is good enough. ending.h decides when the job is done.
 *
 * A job runs in rounds of cycles. While it is tuning, each round ends with a new protocol, planned
 * from all samples so far. Rounds are short while the walkers climb into new territory, and grow
 * once it is noise that stands in the way. Once a protocol has proved good it is accepted. Reviews
 * go on at doubling intervals, and only a grave flaw starts the tuning again. */
#ifndef FESFM_TUNING_TUNER_H
#define FESFM_TUNING_TUNER_H

#include "surface/accuracy.h"
#include "tuning/review.h"
#include "tuning/verdict.h"
#include "walkers/effort.h"

/* It goes with a fesfm_progress, which says whether the job is still tuning. */
typedef struct tuner {
  int rounds; /* of tuning, in which the walkers did not spread; under a height, since they last did
               */
  double climb_evaluations; /* of the force, when they last climbed */
  int has_path;
  move_factors factors;
  int64_t round_cycles, next_check, next_review; /* from the protocol's first sample */
  struct territory territory; /* when it last grew */
  double doubtful_samples; /* among those that are kept, from walkers out of equilibrium */
  double search_evaluations; /* of the force, up to which the job is to look for more states */
  double doubtful_evaluations; /* up to the last doubtful round */
  double cycle_evaluations; /* in the last cycle */
  double end_evaluations; /* at which the job should be done; negative if unknown */
  double fewest_missing, missing_evaluations; /* points, and when they were last much fewer */
  double z_scatter; /* summed over the cycles of the round */
  double rejection; /* at the target, at the last review */
  int is_settled; /* in the last round the walkers neither spread nor were slow */
  int retrials; /* protocols that were given up because the estimators disagreed */
  double last_missing; /* points, at the last review */
  int forgets; /* at the target, the walkers forget within one production where they were */
  char untuned[32]; /* what was still wrong when the tuning gave up, if anything */
} tuner;

/* Of the latest surface. */
typedef struct estimate_statistics {
  double systematic; /* the part of its error that more cycles would not cure */
  double weak_mass, crossover, disagreement; /* as in window_quality */
  struct accuracy accuracy;
} estimate_statistics;

/* The part of an error that more cycles would cure. */
double estimate_noise(estimate_statistics estimate, double error);

/* What a review has found. */
typedef struct round_findings {
  struct review review;
  estimate_statistics estimate;
  struct territory territory;
  double samples, kept_samples; /* at the target: all, and those of earlier protocols */
  double rejection; /* at the target; 0 while the step may be to blame */
  verdict lag, equilibration, torsions;
  int has_height; /* F is asked for all over the territory */
  int is_deserted; /* much of the territory, in this round */
  int doubts_histogram; /* so the estimate is that of the mean force alone */
  int drops_samples; /* a new protocol loses those of all CVs together */
  int awaits_comparison; /* there are hot walkers, and they have not yet had two periods */
} round_findings;

typedef enum tuner_action { TUNER_GO_ON, TUNER_ACCEPT, TUNER_REPLAN } tuner_action;

typedef enum slow_motion {
  SLOW_NONE,
  SLOW_LAG,
  SLOW_FEATURE,
  SLOW_TORSION,
  SLOW_HISTOGRAM
} slow_motion;

typedef struct tuner_decision {
  tuner_action action;
  slow_motion slow; /* for which the walkers need more moves */
  int climbs; /* the round has reached new territory */
  int spreads; /* the walkers climb, or must go back to territory that they have left */
  int is_doubtful; /* its walkers may not have been in equilibrium across the CVs */
  move_factors factors;
  double kept_share; /* of all samples for a new protocol; of the kept ones for an accepted one */
} tuner_decision;

/* For the first protocol. */
tuner tuner_make(const prior_traits *prior, int has_path);
/* For the checks of the walkers. */
double tuner_limit(const fesfm_progress *now);
/* Whether a trapped torsion would still be a reason for another round. */
int tuner_heeds_torsions(const tuner *t, const fesfm_progress *now, const prior_traits *prior);
/* Whether to blame a disagreement of the estimators on walkers that lag along the CVs. */
int tuner_doubts_histogram(const tuner *t, estimate_statistics estimate);
tuner_decision tuner_decide(const tuner *t, const fesfm_progress *now, const prior_traits *prior,
                            const round_findings *found);
/* Goes on as was decided. */
void tuner_apply(tuner *t, fesfm_progress *now, const round_findings *found,
                 tuner_decision decision);

/* How much of the surface to work out after this cycle. */
effort tuner_effort(const tuner *t, const fesfm_progress *now, estimate_statistics last);

#endif
