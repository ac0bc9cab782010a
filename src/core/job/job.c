/* Makes a job, and answers questions about it. */
#include "job/job.h"

#include <stdlib.h>
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"

static fesfm_status note_origin(job_origin *origin, const fesfm_system *system, const fesfm_cv *cv,
                                const fesfm_prior *prior, const fesfm_job_options *options) {
  fesfm_job_options *own = &origin->options;
  *own = *options;
  own->unit_style = own->energy_unit = own->length_unit = NULL;
  own->terms = NULL;
  origin->notes = model_notes_make(options, prior->description);
  identity_of_system(system, cv, &origin->identity);
  identity_of_settings(options, prior, &origin->identity);
  origin->start = COPY(&origin->memory, double, system->x, 3 * system->atoms);
  return origin->start ? FESFM_OK : OUT_OF_MEMORY();
}

static fesfm_status set_up(fesfm_job *job, const fesfm_system *system, const fesfm_cv *cv,
                           const fesfm_prior *prior, fesfm_job_options options,
                           const double *offset) {
  annealer *a = &job->annealer;
  identity *own = &job->origin.identity;
  options.threads = int_max(options.threads, 1);
  TRY(prior_check(prior, system, &options));
  TRY(annealer_init(a, system, cv, &options, offset));
  TRY(note_origin(&job->origin, system, cv, prior, &options));
  identity_of_engine(&a->engine, &options, own);
  TRY(identity_of_energy(&a->target.potential, own));
  TRY(identity_require_shared(own, &options.team));
  TRY(annealer_populate(a, prior, &options));
  TRY(frames_init(&job->frames, options.frames, system->atoms));
  job->tuner = tuner_make(a->prior.traits, a->prior.target_share != 0);
  job_advise(job);
  job->progress = (fesfm_progress){.tuning = 1, .epochs_left = -1};
  job->estimate.marginals = MARGINALS(cv->dims);
  return trainer_init(&job->trainer, MARGINAL_DIMS(cv->dims), a->target.cv->transforms,
                      options.seed);
}

fesfm_status job_create(const fesfm_system *system, const fesfm_cv *cv, const fesfm_prior *prior,
                        const fesfm_job_options *options, const double *offset, fesfm_job **job) {
  TRY(fesfm_job_check_options(options, cv));
  gsl_never_abort();
  ONE_BLAS_THREAD;
  fesfm_job *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  stopwatch_resume(&made->clock);
  made->clock.last_report = made->clock.now;
  const fesfm_status status = set_up(made, system, cv, prior, *options, offset);
  stopwatch_charge(&made->clock, PART_SETUP);
  if (status == FESFM_OK) *job = made;
  else fesfm_job_free(made);
  return status;
}

fesfm_status fesfm_job_create(const fesfm_system *system, const fesfm_cv *cv,
                              const fesfm_prior *prior, const fesfm_job_options *options,
                              fesfm_job **job) {
  return job_create(system, cv, prior, options, NULL, job);
}

static int holds_everywhere(const fesfm_job *job, int holds) {
  const communicator all = comm_make(&job->origin.options.team, 0);
  double fails = !holds;
  comm_max(&all, &fails, 1);
  return fails == 0;
}

int job_has_same_energy(const fesfm_job *job) {
  const annealer *a = &job->annealer;
  int is_same = 0;
  const fesfm_status status = audit_recheck(&a->audit, &a->target.potential, &is_same);
  return holds_everywhere(job, status == FESFM_OK && is_same);
}

int fesfm_job_matches(fesfm_job *job, const fesfm_system *system, const fesfm_cv *cv) {
  const identity *own = &job->origin.identity;
  identity now = *own;
  identity_of_system(system, cv, &now);
  const int is_same = !identity_difference(own, &now) &&
                      identity_of_energy(&job->annealer.target.potential, &now) == FESFM_OK &&
                      !identity_difference(own, &now);
  return holds_everywhere(job, is_same) && job_has_same_energy(job);
}

void fesfm_job_inspect(fesfm_job *job, fesfm_inspection inspect, void *context) {
  job->annealer.audit.inspect = inspect;
  job->annealer.audit.context = context;
}

void fesfm_job_watch(fesfm_job *job, fesfm_watch ask, void *context) {
  *job->annealer.engine.watch = (watch){ask, context, 0};
}

void fesfm_job_set_height(fesfm_job *job, double height) {
  job->asked_height = clamp(height, 0, MOST_HEIGHT);
  comm_max(&job->annealer.engine.comm, &job->asked_height, 1);
}

void fesfm_job_use_paper_flow(fesfm_job *job, int is_paper) { job->has_paper_flow = is_paper; }

double job_height(const fesfm_job *job) {
  const fesfm_job_options *o = &job->origin.options;
  int has_range = 0;
  for (int a = 0; a < FESFM_MAX_CVS; a++) has_range |= cv_range_is_given(o->range[a]);
  return job->asked_height > 0          ? job->asked_height
         : has_range && !o->unflattened ? RANGE_HEIGHT
                                        : 0;
}

void fesfm_job_doubt(fesfm_job *job, const char *lines) {
  while (*lines) {
    char line[sizeof job->doubts] = "";
    const size_t length = strcspn(lines, "\n");
    words_append(line, sizeof line, "%.*s", (int)length, lines);
    if (!strstr(job->doubts, line)) words_append(job->doubts, sizeof job->doubts, "%s\n", line);
    lines += length + (lines[length] != 0);
  }
}

fesfm_progress fesfm_job_progress(const fesfm_job *job) { return job->progress; }

void fesfm_job_free(fesfm_job *job) {
  if (!job) return;
  measurements_free(&job->measured);
  warmup_free(&job->warmup);
  trainer_free(&job->trainer);
  estimate_release(&job->estimate);
  arena_free(&job->frames.memory);
  annealer_free(&job->annealer);
  arena_free(&job->origin.memory);
  free(job);
}
