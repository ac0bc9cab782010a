/* Decides when the protocol is good enough. */
#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"
#include "tuning/review.h"
#include "walkers/inspect.h"

/* After this many rounds the protocol is taken as it is. The hot walkers get longer to settle. */
enum {
  LEAST_ROUNDS = 2,
  MOST_ROUNDS = 14,
  MOST_TRAPPED_ROUNDS = 9,
  MOST_EQUILIBRATION_ROUNDS = 18
};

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

static void scale_moves(fesfm_job *job, int equilibration_factor) {
  protocol *p = job->protocol;
  if (p->relax_moves)
    p->relax_moves = p->relax_moves / job->equilibration_factor * equilibration_factor;
  else if (p->windows > 1)
    p->start_moves = p->start_moves / job->equilibration_factor * equilibration_factor;
  else p->production_moves = p->production_moves / job->equilibration_factor * equilibration_factor;
  job->equilibration_factor = equilibration_factor;
}

static fesfm_status replace_protocol(fesfm_job *job, const path_statistics *s,
                                     int equilibration_factor) {
  protocol *next = NULL;
  const int first = !job->protocol;
  protocol_free(job->protocol);
  job->protocol = NULL;
  warmup_free(&job->warmup);
  TRY(protocol_create(&job->ensemble, s, first ? NULL : &job->surface, &next));
  job->protocol = next;
  job->equilibration_factor = 1;
  scale_moves(job, equilibration_factor);
  job->progress.tuning = 1;
  /* A bias is not judged by much less coverage than it was made from. */
  start_round(job, int_max(first_review(job), (int)fmin((double)job->round_epochs / 2, 16)));
  arena_free(&job->surface.memory);
  return protocol_surface(next, &job->ensemble, &job->surface);
}

fesfm_status job_pilot(fesfm_job *job) {
  SCRATCH(scratch);
  path_statistics s;
  TRY(pilot_run(&job->ensemble, &scratch, &job->cold, &s));
  return replace_protocol(job, &s, 1);
}

static void start_production(fesfm_job *job) {
  const ensemble *c = &job->ensemble;
  job->progress.tuning = 0;
  job->next_review = 2 * job->round_epochs;
  job->tuning_evaluations = job->progress.evaluations;
  if (job->round_epochs >= 4 && job->round_epochs > first_review(job)) {
    job->tuning_evaluations -= (double)job->round_epochs * job->epoch_evaluations;
  } else if (ensemble_is_hot(c)) {
    /* Much of a short round passes while the walkers get used to the bias. */
    scale_moves(job, int_max(1, job->equilibration_factor / 4));
    job->protocol->production_moves *= 2;
    protocol_forget(job->protocol);
    start_round(job, 4);
  }
  const protocol *p = job->protocol;
  problem_log(&job->problem,
              "tuned after %lld epochs: %d populations of %d walkers, %d stages of %d steps, then "
              "%d steps at the target",
              (long long)job->progress.epochs, c->total, c->size, protocol_stages(p), p->short_move,
              p->production_moves * p->long_move);
}

/* Whether the walkers need more moves to reach equilibrium. Names what is slow, or gives NULL. */
static fesfm_status find_slow(fesfm_job *job, double allowed, int flawed, const char **slow) {
  const ensemble *c = &job->ensemble;
  *slow = NULL;
  if (ensemble_is_hot(c)) equilibration_compare(&job->equilibration, c);
  if (lag_statistic(job->protocol->lags, c->count) > allowed &&
      job->equilibration_factor < MOST_EQUILIBRATION_FACTOR)
    *slow = "the lag of the walkers";
  else if (job->equilibration.statistic > allowed && job->rounds < MOST_EQUILIBRATION_ROUNDS)
    *slow = job->equilibration.culprit;
  else if (!flawed && ensemble_is_hot(c) && job->progress.tuning &&
           job->rounds < MOST_TRAPPED_ROUNDS) {
    int torsion[4]; /* walkers that have all stayed where they began look settled too */
    TRY(inspect_torsions(c, job->protocol, torsion));
    if (torsion[0] >= 0) *slow = "a trapped torsion";
  }
  return FESFM_OK;
}

/* The fault up to which the protocol stays. Once it has been kept, its samples are dropped to gain
 * speed only while most of the work lies ahead, as it does while they miss a part of
 * the surface. */
static double bearable_statistic(const fesfm_job *job) {
  if (job->progress.tuning) return 1;
  const int far_to_go = job->progress.epochs_left > 2 * (double)job->round_epochs ||
                        job->quality.weak_mass > MOST_WEAK_MASS;
  return far_to_go ? 1.5 : GRAVE_LIMIT;
}

static void keep_protocol(fesfm_job *job) {
  const int can_judge = job_noise(job) < JUDGING_ERROR || job->round_epochs >= 64;
  if (job->progress.tuning && can_judge) start_production(job);
  else job->next_review = 2 * job->round_epochs;
}

static fesfm_status tune_again(fesfm_job *job, const path_statistics *s, const char *slow) {
  if (!job->progress.tuning)
    problem_log(&job->problem,
                "epoch %lld: tuning again, and dropping the records so far, because of %s",
                (long long)job->progress.epochs, slow ? slow : "the bias");
  job->rounds++;
  const int doubled = int_min(2 * job->equilibration_factor, MOST_EQUILIBRATION_FACTOR);
  return replace_protocol(job, s, slow && job->rounds > 1 ? doubled : job->equilibration_factor);
}

fesfm_status job_review(fesfm_job *job) {
  SCRATCH(scratch);
  const ensemble *c = &job->ensemble;
  const int tuning = job->progress.tuning;
  review r;
  job_share(job);
  TRY(inspect_pieces(c, &job->surface));
  TRY(review_protocol(job->protocol, c, &job->surface, job->progress.error,
                      job->z_scatter / (double)job->round_epochs, &scratch, &r));
  const double statistic = tuning ? r.statistic : r.bias_statistic;
  const int flawed = (statistic > bearable_statistic(job) && job->rounds < MOST_ROUNDS) ||
                     job->rounds < LEAST_ROUNDS;
  const char *reason = tuning ? r.reason : "bias", *slow = NULL;
  snprintf(job->untuned, sizeof job->untuned, "%s", statistic <= GRAVE_LIMIT ? "" : reason);
  job->rejection = r.path_statistics.at_stage[r.path_statistics.count - 1].all_rejection;
  TRY(find_slow(job, tuning ? 1 : GRAVE_LIMIT, flawed, &slow));
  if (slow || flawed) return tune_again(job, &r.path_statistics, slow);
  keep_protocol(job);
  return FESFM_OK;
}
