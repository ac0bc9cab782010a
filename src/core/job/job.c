/* Makes a job, and its model. */
#include "job/job.h"

#include <cblas.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "surface/table.h"

enum { MOST_WALKERS = 1 << 22 };

fesfm_status fesfm_job_check_options(const fesfm_job_options *o, const fesfm_cv *cv) {
  if (!isnormal(o->temperature * o->boltzmann) || o->temperature <= 0 || o->boltzmann <= 0)
    return FAIL(FESFM_BAD_INPUT, "The temperature is %g. Give a positive one", o->temperature);
  if (o->walkers != 0 && (o->walkers < 2 || o->walkers > MOST_WALKERS))
    return FAIL(FESFM_BAD_INPUT,
                "The value of walkers is %d. Give 2 to %d: one walker has no error bar", o->walkers,
                MOST_WALKERS);
  if (o->steps < 0 || o->steps > MOST_STEPS)
    return FAIL(FESFM_BAD_INPUT, "The value of steps is %d. Give 1 to %d", o->steps, MOST_STEPS);
  if (!(o->tolerance >= 0))
    return FAIL(FESFM_BAD_INPUT, "The tolerance is %g. Give a positive number of kT", o->tolerance);
  if (o->warmup < 0 || o->warmup > 10000000)
    return FAIL(FESFM_BAD_INPUT, "The value of warmup is %d. Give 0 to 10000000", o->warmup);
  if (!(o->epsilon >= 0) || (o->epsilon > 0 && !o->warmup))
    return FAIL(FESFM_BAD_INPUT,
                "The value of epsilon is %g. It is the positive diffusion that goes with the "
                "drift, so it needs a warmup",
                o->epsilon);
  if (o->frames < 0)
    return FAIL(FESFM_BAD_INPUT, "The value of frames is %d. Give a positive one", o->frames);
  for (int a = 0; a < FESFM_MAX_CVS; a++) {
    const double *range = o->range[a];
    if ((range[0] != 0 || range[1] != 0) && (!(range[0] < range[1]) || a >= cv->dims))
      return FAIL(FESFM_BAD_INPUT,
                  "The range of CV %d is %g to %g. Give a lower and then a higher end for each of "
                  "the %d CVs",
                  a + 1, range[0], range[1], cv->dims);
  }
  return table_check_bins(cv->dims, o->bins);
}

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
  TRY(crowd_init(&job->crowd, &job->problem, prior));
  if (crowd_is_hot(&job->crowd)) TRY(settle_init(&job->settle, &job->crowd));
  TRY(frames_init(&job->frames, &job->problem));
  TRY(trainer_init(&job->trainer, cv->dims, job->problem.cv->charts, options.seed));
  job->notes = (model_notes){
      .temperature = options.temperature, .kt = job->problem.kt, .bins = options.bins};
  snprintf(job->notes.unit_style, sizeof job->notes.unit_style, "%s", options.unit_style);
  snprintf(job->notes.energy_unit, sizeof job->notes.energy_unit, "%s", options.energy_unit);
  snprintf(job->notes.prior, sizeof job->notes.prior, "%s", prior->description);
  job->progress = (fesfm_progress){.tuning = 1, .epochs_left = -1};
  job->boost = 1;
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
  const team all = team_make(&job->problem.options.team, 0);
  team_max(&all, &differs, 1);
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
  protocol_share(job->protocol, &job->crowd);
  if (crowd_is_hot(&job->crowd)) settle_share(&job->settle, &job->crowd);
}

static fesfm_status fill_model(fesfm_job *job, int is_draft, fesfm_model *model) {
  slice_quality quality = job->quality;
  model->notes = job->notes;
  model->notes.epochs = (double)job->progress.epochs;
  job_charge(job, PART_COUNT);
  TRY(protocol_surface(job->protocol, &job->crowd, &model->surface));
  TRY(protocol_estimate(job->protocol, &job->crowd, EFFORT_REPORT, &quality, &model->surface));
  job_share(job);
  TRY(job_warn(job, &quality, model));
  job_charge(job, PART_SURFACE);
  /* A short job gets a short training, so that this costs less than the walkers did. */
  const int steps = (int)clamp(job->progress.evaluations * job->problem.plan.atoms / 1e5, 600,
                               model->surface.dims == 1 ? 4000 : 1500);
  TRY(trainer_finish(&job->trainer, &model->surface, is_draft ? 0 : steps, &model->memory,
                     &model->flow));
  job_charge(job, PART_FLOW);
  return job->warmup.ready && cv_is_plain(job->problem.cv)
             ? whole_make(&job->problem, &job->warmup.drifts[DRIFT_PLAIN], &model->whole)
             : FESFM_OK;
}

static fesfm_status make_model(fesfm_job *job, int is_draft, fesfm_model **model) {
  if (job->progress.epochs == 0)
    return FAIL(FESFM_BAD_INPUT, "There is no model before the first epoch. Run at least one");
  fesfm_model *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  const fesfm_status status = fill_model(job, is_draft, made);
  if (status == FESFM_OK) *model = made;
  else fesfm_model_free(made);
  return status;
}

fesfm_status fesfm_job_model(fesfm_job *job, fesfm_model **model) {
  return make_model(job, 0, model);
}

fesfm_status fesfm_job_draft(fesfm_job *job, fesfm_model **model) {
  return make_model(job, 1, model);
}

void fesfm_job_free(fesfm_job *job) {
  if (!job) return;
  arena_free(&job->surface.memory);
  protocol_free(job->protocol);
  warmup_free(&job->warmup);
  trainer_free(&job->trainer);
  arena_free(&job->frames.memory);
  arena_free(&job->settle.memory);
  crowd_free(&job->crowd);
  problem_free(&job->problem);
  free(job);
}
