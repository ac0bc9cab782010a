/* Decides when a protocol is good enough, and when the job is done.
 *
 * A job runs in rounds. While it is tuning, each round ends with a new protocol, planned from that
 * round's samples, which are then dropped. Once a protocol has proved good it is accepted, and its
 * samples pile up. Reviews go on at doubling intervals, and only a grave flaw starts the tuning
 * again. */
#ifndef FESFM_TUNING_TUNER_H
#define FESFM_TUNING_TUNER_H

#include "tuning/review.h"
#include "tuning/verdict.h"
#include "walkers/effort.h"

/* It goes with a fesfm_progress, which says whether the job is still tuning. */
typedef struct tuner {
  int rounds; /* of tuning */
  int equilibration_factor; /* on the moves that bring the walkers to equilibrium */
  int64_t round_epochs, last_check, next_check, next_review; /* from the protocol's first sample */
  double tuning_evaluations; /* of the force, before the protocol was accepted */
  double epoch_evaluations; /* in the last epoch */
  double z_scatter; /* summed over the epochs of the round */
  double rejection; /* at the target, at the last review */
  char untuned[32]; /* what was still wrong when the tuning gave up, if anything */
} tuner;

/* Of the latest surface. */
typedef struct estimate_statistics {
  double systematic; /* the part of its error that more epochs would not cure */
  double weak_mass, crossover; /* as in window_quality */
} estimate_statistics;

/* What a review has found. */
typedef struct round_findings {
  struct review review;
  estimate_statistics estimate;
  double rejection; /* at the target */
  verdict lag, equilibration, torsions;
  int awaits_comparison; /* there are hot walkers, and they have not yet had two periods */
} round_findings;

typedef enum tuner_action {
  TUNER_GO_ON,
  TUNER_ACCEPT,
  TUNER_ACCEPT_ANEW, /* but drop the samples so far, and lengthen the production */
  TUNER_REPLAN
} tuner_action;

typedef enum slow_motion { SLOW_NONE, SLOW_LAG, SLOW_FEATURE, SLOW_TORSION } slow_motion;

typedef struct tuner_decision {
  tuner_action action;
  slow_motion slow; /* for which the walkers need more moves */
  int equilibration_factor;
} tuner_decision;

/* For the first protocol. */
tuner tuner_make(void);
/* For the checks of the walkers. */
double tuner_limit(const fesfm_progress *now);
/* Whether a trapped torsion would still be a reason for another round. */
int tuner_heeds_torsions(const tuner *t, const fesfm_progress *now, const prior_traits *prior);
tuner_decision tuner_decide(const tuner *t, const fesfm_progress *now, const prior_traits *prior,
                            const round_findings *found);
/* Goes on as was decided. */
void tuner_apply(tuner *t, fesfm_progress *now, const round_findings *found,
                 tuner_decision decision);

/* How much of the surface to work out after this epoch. */
effort tuner_effort(const tuner *t, const fesfm_progress *now, estimate_statistics last);
/* With a new now->error: says whether the job is done and how far it has to go, and sets the next
 * check. */
void tuner_check(tuner *t, fesfm_progress *now, estimate_statistics estimate, double tolerance);

#endif
