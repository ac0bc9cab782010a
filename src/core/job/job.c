/* Makes a job, and answers questions about it. */
#include "job/job.h"

#include <cblas.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "surface/table.h"

void job_charge(fesfm_job *job, job_part part) {
  const double now = omp_get_wtime();
  if (part < PART_COUNT) job->seconds[part] += now - job->clock;
  job->clock = now;
}

static fesfm_status set_up(fesfm_job *job, const fesfm_system *system, const fesfm_cv *cv,
                           const fesfm_prior *prior, fesfm_job_options options) {
  options.threads = int_max(options.threads, 1);
  if (options.warmup && prior->kind == &prior_temper)
    return FAIL(FESFM_BAD_INPUT,
                "A warmup needs a prior with direct draws, and prior %s has none. Leave it out",
                prior->kind->name);
  if (system->cluster_count && prior->kind != &prior_temper)
    return FAIL(FESFM_BAD_INPUT,
                "Prior %s knows nothing of constraints. Use prior temper, or give the bonds force "
                "constants",
                prior->kind->name);
  TRY(problem_init(&job->problem, system, cv, &options));
  job->start = COPY(&job->problem.memory, double, system->x, 3 * system->atoms);
  if (!job->start) return OUT_OF_MEMORY();
  identity_of_system(system, cv, &job->identity);
  identity_of_settings(&options, prior, &job->identity);
  identity_of_engine(&job->problem, &job->identity);
  TRY(identity_of_energy(&job->problem, &job->identity));
  TRY(identity_require_shared(&job->identity, &options.team));
  TRY(ensemble_init(&job->ensemble, &job->problem, prior));
  if (ensemble_is_hot(&job->ensemble)) TRY(equilibration_init(&job->equilibration, &job->ensemble));
  TRY(frames_init(&job->frames, &job->problem));
  TRY(trainer_init(&job->trainer, cv->dims, job->problem.cv->transforms, options.seed));
  job->notes = model_notes_make(&options, prior->description);
  job->progress = (fesfm_progress){.tuning = 1, .epochs_left = -1};
  job->equilibration_factor = 1;
  return FESFM_OK;
}

fesfm_status fesfm_job_create(const fesfm_system *system, const fesfm_cv *cv,
                              const fesfm_prior *prior, const fesfm_job_options *options,
                              fesfm_job **job) {
  TRY(fesfm_job_check_options(options, cv));
  gsl_never_abort();
  openblas_set_num_threads(1);
  fesfm_job *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  job_charge(made, PART_COUNT);
  made->last_report = made->clock;
  const fesfm_status status = set_up(made, system, cv, prior, *options);
  job_charge(made, PART_SETUP);
  if (status == FESFM_OK) *job = made;
  else fesfm_job_free(made);
  return status;
}

fesfm_status job_create_at(const fesfm_system *system, const double *x, const fesfm_cv *cv,
                           const fesfm_prior *prior, const fesfm_job_options *options,
                           fesfm_job **job) {
  fesfm_system moved = *system;
  moved.x = (double *)x; /* nothing changes it */
  return fesfm_job_create(&moved, cv, prior, options, job);
}

int fesfm_job_matches(fesfm_job *job, const fesfm_system *system, const fesfm_cv *cv) {
  identity now = job->identity;
  identity_of_system(system, cv, &now);
  double differs = identity_difference(&job->identity, &now) != NULL;
  if (differs == 0 && identity_of_energy(&job->problem, &now) == FESFM_OK)
    differs = identity_difference(&job->identity, &now) != NULL;
  const communicator all = comm_make(&job->problem.options.team, 0);
  comm_max(&all, &differs, 1);
  return differs == 0;
}

fesfm_progress fesfm_job_progress(const fesfm_job *job) { return job->progress; }

double fesfm_job_free_energy(const fesfm_job *job, const double *point) {
  double error = 0;
  if (job->progress.epochs == 0) return NAN;
  return job->problem.kt *
         table_at(&(table){.lowest = job->lowest}, &job->surface, 1, point, &error);
}

void job_share(fesfm_job *job) {
  protocol_share(job->protocol, &job->ensemble);
  if (ensemble_is_hot(&job->ensemble)) equilibration_share(&job->equilibration, &job->ensemble);
}

void fesfm_job_free(fesfm_job *job) {
  if (!job) return;
  arena_free(&job->surface.memory);
  protocol_free(job->protocol);
  warmup_free(&job->warmup);
  trainer_free(&job->trainer);
  arena_free(&job->frames.memory);
  arena_free(&job->equilibration.memory);
  ensemble_free(&job->ensemble);
  problem_free(&job->problem);
  free(job);
}
