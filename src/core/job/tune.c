/* Decides when the protocol is good enough. */
#include "anneal/inspect.h"
#include "anneal/review.h"
#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"

/* After this many rounds the protocol is taken as it is. The hot walkers get longer to settle. */
enum { LEAST_ROUNDS = 2, MOST_ROUNDS = 14, MOST_TRAPPED_ROUNDS = 9, MOST_SETTLING_ROUNDS = 18 };

/* A round goes on until its surface is this good, in kT, unless the protocol is plainly flawed. */
#define JUDGING_ERROR 0.5

static void start_round(fesfm_job *job, int64_t epochs) {
  job->round_epochs = 0;
  job->z_scatter = job->frames.offered = 0;
  job->next_review = job->next_check = epochs;
}

/* Later rounds fight noise. */
static int first_review(const fesfm_job *job) {
  return 1 << int_min(int_max(job->rounds - 3, 0) / 3, 3);
}

static void boost_moves(fesfm_job *job, int boost) {
  protocol *p = job->protocol;
  if (p->relax_moves) p->relax_moves = p->relax_moves / job->boost * boost;
  else if (p->knots > 1) p->start_moves = p->start_moves / job->boost * boost;
  else p->hold_moves = p->hold_moves / job->boost * boost;
  job->boost = boost;
}

static fesfm_status replace_protocol(fesfm_job *job, const survey *s, int boost) {
  protocol *next = NULL;
  const int first = !job->protocol;
  protocol_free(job->protocol);
  job->protocol = NULL;
  warmup_free(&job->warmup);
  TRY(protocol_create(&job->crowd, s, first ? NULL : &job->surface, &next));
  job->protocol = next;
  job->boost = 1;
  boost_moves(job, boost);
  job->progress.tuning = 1;
  /* A bias is not judged by much less evidence than it was made from. */
  start_round(job, int_max(first_review(job), (int)fmin((double)job->round_epochs / 2, 16)));
  arena_free(&job->surface.memory);
  return protocol_surface(next, &job->crowd, &job->surface);
}

fesfm_status job_pilot(fesfm_job *job) {
  SCRATCH(scratch);
  survey s;
  TRY(survey_pilot(&job->crowd, &scratch, &job->cold, &s));
  return replace_protocol(job, &s, 1);
}

static void start_production(fesfm_job *job) {
  const crowd *c = &job->crowd;
  job->progress.tuning = 0;
  job->next_review = 2 * job->round_epochs;
  job->tuning_evaluations = job->progress.evaluations;
  if (job->round_epochs >= 4 && job->round_epochs > first_review(job)) {
    job->tuning_evaluations -= (double)job->round_epochs * job->epoch_evaluations;
  } else if (crowd_is_hot(c)) {
    /* Much of a short round passes while the walkers get used to the bias. */
    boost_moves(job, int_max(1, job->boost / 4));
    job->protocol->hold_moves *= 2;
    protocol_forget(job->protocol);
    start_round(job, 4);
  }
  const protocol *p = job->protocol;
  problem_log(&job->problem,
              "tuned after %lld epochs: %d populations of %d walkers, %d stages of %d steps, then "
              "%d steps at the target",
              (long long)job->progress.epochs, c->total, c->size, protocol_stages(p), p->short_move,
              p->hold_moves * p->long_move);
}

/* Whether the walkers need more moves to reach equilibrium. Names what is slow, or gives NULL. */
static fesfm_status find_slow(fesfm_job *job, double allowed, int flawed, const char **slow) {
  const crowd *c = &job->crowd;
  *slow = NULL;
  if (crowd_is_hot(c)) settle_compare(&job->settle, c);
  if (lag_fault(job->protocol->lags, c->count) > allowed && job->boost < MOST_BOOST)
    *slow = "the lag of the walkers";
  else if (job->settle.fault > allowed && job->rounds < MOST_SETTLING_ROUNDS)
    *slow = job->settle.culprit;
  else if (!flawed && crowd_is_hot(c) && job->progress.tuning &&
           job->rounds < MOST_TRAPPED_ROUNDS) {
    int torsion[4]; /* walkers that have all stayed where they began look settled too */
    TRY(inspect_torsions(c, job->protocol, torsion));
    if (torsion[0] >= 0) *slow = "a trapped torsion";
  }
  return FESFM_OK;
}

/* The fault up to which the protocol stays. Once it has been kept, its records are dropped to gain
 * speed only while most of the work lies ahead, as it does while they miss a part of
 * the surface. */
static double bearable_fault(const fesfm_job *job) {
  if (job->progress.tuning) return 1;
  const int far_to_go = job->progress.epochs_left > 2 * (double)job->round_epochs ||
                        job->quality.weak_mass > MOST_WEAK_MASS;
  return far_to_go ? 1.5 : GRAVE_FAULT;
}

static void keep_protocol(fesfm_job *job) {
  const int can_judge = job_noise(job) < JUDGING_ERROR || job->round_epochs >= 64;
  if (job->progress.tuning && can_judge) start_production(job);
  else job->next_review = 2 * job->round_epochs;
}

static fesfm_status tune_again(fesfm_job *job, const survey *s, const char *slow) {
  if (!job->progress.tuning)
    problem_log(&job->problem,
                "epoch %lld: tuning again, and dropping the records so far, because of %s",
                (long long)job->progress.epochs, slow ? slow : "the bias");
  job->rounds++;
  const int doubled = int_min(2 * job->boost, MOST_BOOST);
  return replace_protocol(job, s, slow && job->rounds > 1 ? doubled : job->boost);
}

fesfm_status job_review(fesfm_job *job) {
  SCRATCH(scratch);
  const crowd *c = &job->crowd;
  const int tuning = job->progress.tuning;
  review r;
  job_share(job);
  TRY(inspect_pieces(c, &job->surface));
  TRY(review_protocol(job->protocol, c, &job->surface, job->progress.error,
                      job->z_scatter / (double)job->round_epochs, &scratch, &r));
  const double fault = tuning ? r.fault : r.bias_fault;
  const int flawed =
      (fault > bearable_fault(job) && job->rounds < MOST_ROUNDS) || job->rounds < LEAST_ROUNDS;
  const char *reason = tuning ? r.reason : "bias", *slow = NULL;
  snprintf(job->untuned, sizeof job->untuned, "%s", fault <= GRAVE_FAULT ? "" : reason);
  job->rejection = r.survey.sightings[r.survey.count - 1].all_rejection;
  TRY(find_slow(job, tuning ? 1 : GRAVE_FAULT, flawed, &slow));
  if (slow || flawed) return tune_again(job, &r.survey, slow);
  keep_protocol(job);
  return FESFM_OK;
}
