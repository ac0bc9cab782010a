/* Saves a job, and takes it up again. What follows from the input is worked out anew. */
#include "backend/real_double.h"

#include <float.h>
#include <math.h>

#include "base/error.h"
#include "job/saved_state.h"
#include "job/state.h"
#include "kernel/cell.h"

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
  archive_int(a, "boost", &job->equilibration_factor, 1, MOST_EQUILIBRATION_FACTOR);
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
  archive_array(a, NAMED("quality"), TENSOR_F64, &job->quality, DOUBLES(window_quality));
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
  TRY(saved_state_start(&a, SAVED_WALKERS));
  archive_text(&a, "units", job->notes.unit_style, sizeof job->notes.unit_style);
  origin_of(&a, &job->identity, job->start, job->problem.plan.atoms);
  TRY(state_of(&a, job, &scratch));
  return saved_state_finish(&a, state, size);
}

static fesfm_status load(archive *a, const identity *saved, fesfm_job *job) {
  SCRATCH(scratch);
  identity now = job->identity;
  now.marks[MARK_ENGINE] = saved->marks[MARK_ENGINE];
  TRY(identity_require_saved(saved, &now));
  TRY(saved_state_damaged(state_of(a, job, &scratch)));
  job->ensemble.steps =
      job->progress.evaluations / ((double)job->ensemble.total * job->ensemble.size);
  problem_log(&job->problem, "going on from the saved job, after epoch %lld",
              (long long)job->progress.epochs);
  return FESFM_OK;
}

/* The atoms may have been rounded since, and the walkers' frame must be the same to the bit. The
 * atoms of a framework may also have been saved as other images, which matters only to a group of
 * them. */
static int is_same_start(const fesfm_system *system, const fesfm_cv *cv, double slack,
                         const double *start, int *has_images) {
  const k_cell cell = k_cell_of(&system->box);
  int may_shift = 1;
  for (const atom_group *g = system->groups; g; g = g->next)
    for (int k = 0; k < g->count && fesfm_cv_uses_group(cv, g->name); k++)
      may_shift &= system->molecule[g->atoms[k]] >= 0;
  for (int i = 0; i < system->atoms; i++) {
    const vec3 d = v_sub(v_load(start, i), v_load(system->x, i)),
               rest = may_shift && system->molecule[i] < 0 ? k_wrap(&cell, d) : d;
    if (!(v_dot(rest, rest) <= 3 * square(slack))) return 0;
    *has_images |= v_dot(d, d) > 3 * square(slack);
  }
  return 1;
}

fesfm_status fesfm_job_resume(const fesfm_system *system, const fesfm_cv *cv,
                              const fesfm_prior *prior, const fesfm_job_options *options,
                              const void *state, int64_t size, fesfm_job **job) {
  SCRATCH(scratch);
  __attribute__((cleanup(archive_close))) archive a = {.loading = 1};
  TRY(saved_state_open(&a, SAVED_WALKERS, state, size));
  identity saved = {0};
  origin_of(&a, &saved, NULL, 0);
  TRY(saved_state_damaged(a.status));
  identity now = saved;
  identity_of_system(system, cv, &now);
  identity_of_settings(options, prior, &now);
  const double places = now.marks[MARK_PLACES];
  now.marks[MARK_PLACES] = saved.marks[MARK_PLACES];
  TRY(identity_require_saved(&saved, &now));

  double *start = NEW(&scratch, double, 3 * system->atoms);
  if (!start) return OUT_OF_MEMORY();
  origin_of(&a, &saved, start, system->atoms);
  TRY(saved_state_damaged(a.status));
  int has_images = 0;
  if (!is_same_start(system, cv, 1e-9 * system->box.length[0], start, &has_images) || !has_images) {
    now.marks[MARK_PLACES] = places;
    TRY(identity_require_saved(&saved, &now));
    if (!is_same_start(system, cv, 1e-3 * system->box.length[0], start, &has_images))
      return saved_state_damaged(FAIL(FESFM_BAD_INPUT, "its atoms are elsewhere"));
  }
  fesfm_job *made = NULL;
  TRY(job_create_at(system, start, cv, prior, options, &made));
  const fesfm_status status = load(&a, &saved, made);
  if (status == FESFM_OK) *job = made;
  else fesfm_job_free(made);
  return status;
}
