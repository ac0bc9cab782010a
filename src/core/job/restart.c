/* Saves a job, and takes it up again. What follows from the input is worked out anew. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "job/state.h"

#define RESTART_FORMAT "fesfm-restart"
#define RESTART_VERSION "1"

static void progress_of(archive *a, fesfm_progress *now) {
  archive_count(a, "epochs", &now->epochs);
  archive_real(a, "evaluations", &now->evaluations, 0, DBL_MAX);
  archive_real(a, "sample_size", &now->sample_size, 0, DBL_MAX);
  archive_real(a, "log_z", &now->log_z, -DBL_MAX, DBL_MAX);
  archive_real(a, "error", &now->error, 0, DBL_MAX);
  archive_real(a, "epochs_left", &now->epochs_left, -1, INFINITY);
  archive_int(a, "tuning", &now->tuning, 0, 1);
}

static void course_of(archive *a, fesfm_job *job) {
  archive_int(a, "rounds", &job->rounds, 0, 1000000);
  archive_int(a, "boost", &job->boost, 1, MOST_BOOST);
  archive_count(a, "round_epochs", &job->round_epochs);
  archive_count(a, "last_check", &job->last_check);
  archive_count(a, "next_check", &job->next_check);
  archive_count(a, "next_review", &job->next_review);
  archive_real(a, "tuning_evaluations", &job->tuning_evaluations, 0, DBL_MAX);
  archive_real(a, "epoch_evaluations", &job->epoch_evaluations, 0, DBL_MAX);
  archive_real(a, "z_scatter", &job->z_scatter, 0, INFINITY);
  archive_real(a, "lowest", &job->lowest, -DBL_MAX, INFINITY);
  archive_real(a, "rejection", &job->rejection, 0, 1);
  archive_text(a, "untuned", job->untuned, sizeof job->untuned);
  archive_array(a, NAMED("quality"), TENSOR_F64, &job->quality, DOUBLES(slice_quality));
  archive_array(a, NAMED("cold"), TENSOR_F64, &job->cold, DOUBLES(cold_energy));
  archive_array(a, NAMED("seconds"), TENSOR_F64, job->seconds, PART_COUNT);
}

static fesfm_status state_of(archive *a, fesfm_job *job, arena *memory) {
  progress_of(a, &job->progress);
  course_of(a, job);
  TRY(state_of_protocol(a, job, memory));
  TRY(state_of_walkers(a, job, memory));
  return state_of_networks(a, job);
}

/* What is needed before the job can be made. */
static void origin_of(archive *a, identity *own, double *start, int atoms) {
  archive_array(a, NAMED("identity"), TENSOR_F64, own, DOUBLES(identity));
  archive_array(a, NAMED("start"), TENSOR_F64, start, 3 * (size_t)atoms);
}

fesfm_status fesfm_job_save(fesfm_job *job, void **state, int64_t *size) {
  SCRATCH(scratch);
  __attribute__((cleanup(archive_close))) archive a = {0};
  if (job->progress.epochs == 0)
    return FAIL(FESFM_BAD_INPUT,
                "There is nothing to save before the first epoch. Run at least one");
  job_share(job);
  TRY(archive_start_saving(&a, RESTART_FORMAT, RESTART_VERSION));
  archive_text(&a, "units", job->notes.unit_style, sizeof job->notes.unit_style);
  origin_of(&a, &job->identity, job->start, job->problem.plan.atoms);
  TRY(state_of(&a, job, &scratch));
  TRY(archive_finish_saving(&a));
  if (a.file.size > FESFM_MAX_STATE)
    return FAIL(FESFM_BAD_INPUT,
                "The state of the job is too large to save: %zu MB. Use fewer frames or steps",
                a.file.size >> 20);
  if (!(*state = malloc(a.file.size))) return OUT_OF_MEMORY();
  memcpy(*state, a.file.bytes, a.file.size);
  *size = (int64_t)a.file.size;
  return FESFM_OK;
}

static fesfm_status damaged(fesfm_status status) {
  return status != FESFM_BAD_INPUT
             ? status
             : FAIL(status, "The saved job is damaged: %s. Use an earlier copy, or start anew",
                    fesfm_last_error());
}

static fesfm_status open_state(const void *state, int64_t size, archive *a) {
  if (size < 0 || size > FESFM_MAX_STATE) return damaged(FAIL(FESFM_BAD_INPUT, "it is too large"));
  TRY(damaged(safetensors_adopt(state, (size_t)size, &a->file)));
  const char *format = safetensors_text(&a->file, "format"),
             *version = safetensors_text(&a->file, "format_version");
  if (!format || !version || strcmp(format, RESTART_FORMAT) != 0)
    return damaged(FAIL(FESFM_BAD_INPUT, "it is no state of FESFM"));
  if (strcmp(version, RESTART_VERSION) != 0)
    return FAIL(FESFM_BAD_INPUT,
                "The saved job has format version %.16s, and this FESFM reads version %s. Unless "
                "it is damaged, update FESFM",
                version, RESTART_VERSION);
  return safetensors_intact(&a->file)
             ? FESFM_OK
             : damaged(FAIL(FESFM_BAD_INPUT, "its checksum does not match its content"));
}

static fesfm_status require_same(const identity *saved, const identity *now) {
  const char *difference = identity_difference(saved, now);
  return difference ? FAIL(FESFM_BAD_INPUT,
                           "The saved job differs from this one in %s. Restore that, or start anew",
                           difference)
                    : FESFM_OK;
}

static fesfm_status load(archive *a, const identity *saved, fesfm_job *job) {
  SCRATCH(scratch);
  identity now = job->identity;
  now.marks[MARK_ENGINE] = saved->marks[MARK_ENGINE];
  TRY(require_same(saved, &now));
  TRY(damaged(state_of(a, job, &scratch)));
  job->crowd.steps = job->progress.evaluations / ((double)job->crowd.total * job->crowd.size);
  problem_log(&job->problem, "going on from the saved job, after epoch %lld",
              (long long)job->progress.epochs);
  return FESFM_OK;
}

fesfm_status fesfm_job_resume(const fesfm_system *system, const fesfm_cv *cv,
                              const fesfm_prior *prior, const fesfm_job_options *options,
                              const void *state, int64_t size, fesfm_job **job) {
  SCRATCH(scratch);
  __attribute__((cleanup(archive_close))) archive a = {.loading = 1};
  TRY(open_state(state, size, &a));
  identity saved = {0};
  origin_of(&a, &saved, NULL, 0);
  TRY(damaged(a.status));
  identity now = saved;
  identity_of_system(system, cv, &now);
  identity_of_settings(options, prior, &now);
  TRY(require_same(&saved, &now));

  /* The atoms may have been rounded since, and the walkers' frame must be the same to the bit. */
  double *start = NEW(&scratch, double, 3 * system->atoms);
  if (!start) return OUT_OF_MEMORY();
  origin_of(&a, &saved, start, system->atoms);
  for (int i = 0; i < 3 * system->atoms && a.status == FESFM_OK; i++)
    if (!(fabs(start[i] - system->x[i]) <= 1e-3 * system->box.length[0]))
      a.status = FAIL(FESFM_BAD_INPUT, "its atoms are elsewhere");
  TRY(damaged(a.status));
  fesfm_job *made = NULL;
  TRY(job_create_at(system, start, cv, prior, options, &made));
  const fesfm_status status = load(&a, &saved, made);
  if (status == FESFM_OK) *job = made;
  else fesfm_job_free(made);
  return status;
}
