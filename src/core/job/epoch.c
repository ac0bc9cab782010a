/* One epoch of a job: as many cycles as make a fair piece of work, and some training of the flow.
 */
#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"

/* So an epoch is worth about the same with the fewer walkers that a larger molecule gets. */
double job_least_epoch(const fesfm_job *job) {
  const annealer *a = &job->annealer;
  const int has_default_vectors = !job->origin.options.walkers && !a->engine.plan.target,
            size = int_max(a->ensemble.size, has_default_vectors ? BATCHED_POPULATION : 1);
  return LEAST_PRODUCTION_STEPS * NESTED_BREVITY(a->engine.plan.inner_steps) *
         (a->protocol->plan.windows > 1 ? 2 : 1) * a->ensemble.populations * size;
}

/* `known` is NULL unless all its windows are new. */
static fesfm_status train(trainer *t, const surface *known, fesfm_progress *now) {
  if (known) TRY(trainer_draw_points(t, known, TRAINING_POINTS));
  trainer_steps(t, EPOCH_TRAINING_STEPS, EPOCH_LEARNING_RATE, EPOCH_LEARNING_RATE);
  now->mean_force_loss = t->losses.mean_force;
  now->transport_loss = t->losses.transport;
  return FESFM_OK;
}

static void update_outlook(fesfm_job *job) {
  const tuner *t = &job->tuner;
  fesfm_progress *now = &job->progress;
  now->epochs_left = t->end_evaluations < 0 || now->tuning
                         ? -1
                         : fmax(0, t->end_evaluations - now->evaluations) /
                               fmax(t->cycle_evaluations, job_least_epoch(job));
  /* Unlike processors may round otherwise. */
  comm_broadcast(&job->annealer.engine.comm, 0, now, sizeof *now);
}

fesfm_status fesfm_job_epoch(fesfm_job *job, int64_t planned) {
  ONE_BLAS_THREAD;
  const annealer *a = &job->annealer;
  fesfm_progress *now = &job->progress;
  double spent = 0;
  int has_new_path = 0;
  stopwatch_resume(&job->clock);
  now->epochs++;
  a->engine.watch->has_stopped = 0;
  for (int is_over = 0; !is_over;) {
    const double last_error = now->error;
    TRY(job_cycle(job, &has_new_path));
    TRY(job_measure(job));
    if (now->error != last_error) /* else there is no new estimate */
      TRY(history_note(&job->measured.history, now->evaluations, now->error, job->estimate.surfaces,
                       job->estimate.marginals));
    update_outlook(job);
    spent += job->tuner.cycle_evaluations;
    is_over = now->converged || a->ensemble.was_stopped || spent >= job_least_epoch(job);
    if (!a->ensemble.was_stopped) job_report(job, planned, is_over);
  }
  if (job->estimate.marginals == 1)
    TRY(train(&job->trainer, has_new_path ? job->estimate.surfaces : NULL, now));
  comm_broadcast(&a->engine.comm, 0, now, sizeof *now);
  stopwatch_charge(&job->clock, PART_FLOW);
  return FESFM_OK;
}
