/* Saves a job, and takes it up again. What follows from the input is worked out anew. */
#include "backend/real_double.h"

#include <ctype.h>
#include <float.h>
#include <math.h>

#include "base/error.h"
#include "job/saved_state.h"
#include "job/state.h"
#include "kernel/cell.h"

#define DROPPED_ENGINE "dropped_engine"
#define CYCLES "cycles"
#define ENERGY_OFFSET "energy_offset"

static void progress_of(archive *a, fesfm_progress *now) {
  archive_count(a, "epochs", &now->epochs);
  archive_real(a, "evaluations", &now->evaluations, 0, DBL_MAX);
  archive_real(a, "sample_size", &now->sample_size, 0, DBL_MAX);
  archive_real(a, "log_z", &now->log_z, -DBL_MAX, DBL_MAX);
  archive_real(a, "error", &now->error, 0, DBL_MAX);
  archive_real(a, "epochs_left", &now->epochs_left, -1, INFINITY);
  archive_int(a, "tuning", &now->tuning, 0, 1);
}

static void tuning_of(archive *a, tuner *t) {
  archive_int(a, "rounds", &t->rounds, 0, 1000000);
  archive_int(a, "boost", &t->factors.equilibration, 1, MOST_EQUILIBRATION_FACTOR);
  archive_count(a, "round_epochs", &t->round_cycles);

  archive_count(a, "next_check", &t->next_check);
  archive_count(a, "next_review", &t->next_review);
  archive_real(a, "tuning_evaluations", &t->doubtful_evaluations, 0, DBL_MAX);
  archive_real(a, "epoch_evaluations", &t->cycle_evaluations, 0, DBL_MAX);
  archive_real(a, "z_scatter", &t->z_scatter, 0, INFINITY);
  archive_real(a, "rejection", &t->rejection, 0, 1);
  archive_text(a, "untuned", t->untuned, sizeof t->untuned);
}

/* A file without these took one cycle in each epoch, with a production of full length, and kept no
 * samples of earlier protocols. */
static void cycles_of(archive *a, fesfm_job *job) {
  tuner *t = &job->tuner;
  if (!archive_has(a, CYCLES)) {
    job->cycles = job->progress.epochs;
    t->factors.production = job->progress.tuning ? TUNING_PRODUCTION : ACCEPTED_PRODUCTION;
    t->search_evaluations = HOT_SEARCH_FACTOR * t->doubtful_evaluations;
    t->territory = (territory){DBL_MAX, 0};
    t->climb_evaluations = job->progress.evaluations;
    return;
  }
  archive_count(a, CYCLES, &job->cycles);
  archive_int(a, "production_factor", &t->factors.production, 1, MOST_PRODUCTION);
  archive_real(a, "climb_evaluations", &t->climb_evaluations, 0, DBL_MAX);
  archive_int(a, "is_settled", &t->is_settled, 0, 1);
  archive_int(a, "retrials", &t->retrials, 0, MOST_RETRIALS);
  archive_real(a, "last_missing", &t->last_missing, 0, INFINITY);
  archive_int(a, "forgets", &t->forgets, 0, 1);
  archive_real(a, "territory.volume", &t->territory.volume, 0, DBL_MAX);
  archive_real(a, "territory.height", &t->territory.height, 0, DBL_MAX);
  archive_real(a, "doubtful_samples", &t->doubtful_samples, 0, DBL_MAX);
  archive_real(a, "search_evaluations", &t->search_evaluations, 0, DBL_MAX);
  archive_real(a, "end_evaluations", &t->end_evaluations, -1, INFINITY);
  archive_real(a, "fewest_missing", &t->fewest_missing, 0, INFINITY);
  archive_real(a, "missing_evaluations", &t->missing_evaluations, 0, DBL_MAX);
}

static void estimate_of(archive *a, job_estimate *e) {
  for (int m = e->marginals - 1; m >= 0; m--) {
    state_turn_to(a, m);
    archive_real(a, "lowest", &e->lowest[m], -DBL_MAX, INFINITY);
    archive_array(a, NAMED("quality"), TENSOR_F64, &e->qualities[m], DOUBLES(window_quality));
    if (!archive_has(a, CYCLES)) continue;
    archive_real(a, "known", &e->accuracies[m].known, 0, DBL_MAX);
    archive_real(a, "missing", &e->accuracies[m].missing, 0, DBL_MAX);
    archive_real(a, "height", &e->surfaces[m].height, 0, MOST_HEIGHT);
    if (e->marginals > 1) archive_real(a, "low_error", &e->accuracies[m].low, 0, INFINITY);
  }
}

static fesfm_status state_of(archive *a, fesfm_job *job, arena *memory) {
  annealer *walkers = &job->annealer;
  progress_of(a, &job->progress);
  tuning_of(a, &job->tuner);
  if (archive_has(a, DROPPED_ENGINE))
    archive_int(a, DROPPED_ENGINE, &job->has_dropped_engine, 0, ENGINE_WAS_SLOW);
  if (archive_has(a, "doubts")) {
    archive_array(a, NAMED("doubts"), TENSOR_U8, job->doubts, sizeof job->doubts - 1);
    for (char *line = job->doubts; a->loading && *line; line++)
      if (*line != '\n' && !isprint((unsigned char)*line)) *line = '?';
  }
  archive_array(a, NAMED("cold"), TENSOR_F64, &job->cold, DOUBLES(energy_statistics));
  archive_array(a, NAMED("seconds"), TENSOR_F64, job->clock.seconds, PART_COUNT);
  TRY(state_of_protocol(a, &walkers->ensemble, &walkers->protocol, job->estimate.surfaces, memory));
  cycles_of(a, job);
  estimate_of(a, &job->estimate);
  if (archive_has(a, CYCLES)) TRY(state_of_kept(a, walkers->protocol, job->estimate.surfaces));
  TRY(state_of_walkers(a, &walkers->ensemble, &walkers->equilibration, &job->frames, memory));
  state_of_audit(a, &walkers->audit);
  TRY(measurements_archive(a, &job->measured, walkers->target.cv->dims));
  TRY(state_of_flow(a, &job->trainer));
  return state_of_warmup(a, &job->warmup, walkers, &job->origin.options);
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
  annealer_share(&job->annealer);
  TRY(saved_state_start(&a, SAVED_WALKERS));
  archive_text(&a, "units", job->origin.notes.unit_style, sizeof job->origin.notes.unit_style);
  origin_of(&a, &job->origin.identity, job->origin.start, job->annealer.engine.plan.atoms);
  archive_real(&a, ENERGY_OFFSET, &job->annealer.engine.energy_offset, -DBL_MAX, DBL_MAX);
  TRY(state_of(&a, job, &scratch));
  return saved_state_finish(&a, state, size);
}

static fesfm_status load(archive *a, const identity *saved, fesfm_job *job) {
  SCRATCH(scratch);
  identity now = job->origin.identity;
  now.marks[MARK_ENGINE] = saved->marks[MARK_ENGINE];
  TRY(identity_require_saved(saved, &now));
  TRY(saved_state_damaged(state_of(a, job, &scratch)));
  now.marks[MARK_ENERGY] = job_has_same_energy(job) ? saved->marks[MARK_ENERGY] : NAN;
  TRY(identity_require_saved(saved, &now));
  ensemble_set_evaluations(&job->annealer.ensemble, job->progress.evaluations);
  if (!archive_has(a, CYCLES)) TRY(saved_state_damaged(job_estimate_anew(job, EFFORT_REVIEW)));
  log_line(logger_of(&job->origin.options), "going on from the saved job, after epoch %lld",
           (long long)job->progress.epochs);
  return FESFM_OK;
}

/* Whether the atoms are at `start` but for rounding, and some of a framework as other images. That
 * matters only to a group of them. */
static int is_other_image(const fesfm_system *system, const fesfm_cv *cv, const double *start) {
  const k_cell cell = k_cell_of(&system->box);
  const double slack = square(IMAGE_SLACK * system->box.length[0]);
  int differs = 0;
  for (const atom_group *g = system->groups; g; g = g->next)
    for (int k = 0; k < g->count && fesfm_cv_uses_group(cv, g->name); k++)
      if (system->molecule[g->atoms[k]] < 0) return 0;
  for (int i = 0; i < system->atoms; i++) {
    const vec3 d = v_sub(v_load(start, i), v_load(system->x, i)),
               rest = system->molecule[i] < 0 ? k_wrap(&cell, d) : d;
    if (!(v_dot(rest, rest) <= slack)) return 0;
    differs |= v_dot(d, d) > slack;
  }
  return differs;
}

/* Reads the coordinates that the saved job was made from, and fails unless it is this job. They may
 * have been rounded since, and the walkers' frame must be the same to the bit. */
static fesfm_status read_start(archive *a, const fesfm_system *system, const fesfm_cv *cv,
                               identity *saved, identity now, double *start) {
  identity elsewhere = now;
  elsewhere.marks[MARK_PLACES] = saved->marks[MARK_PLACES];
  TRY(identity_require_saved(saved, &elsewhere));
  origin_of(a, saved, start, system->atoms);
  TRY(saved_state_damaged(a->status));
  if (is_other_image(system, cv, start)) return FESFM_OK;
  TRY(identity_require_saved(saved, &now));
  for (int i = 0; i < 3 * system->atoms; i++)
    if (!(fabs(start[i] - system->x[i]) <= START_SLACK * system->box.length[0]))
      return saved_state_damaged(FAIL(FESFM_BAD_INPUT, "its atoms are elsewhere"));
  return FESFM_OK;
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
  fesfm_system moved = *system;
  if (!(moved.x = NEW(&scratch, double, 3 * system->atoms))) return OUT_OF_MEMORY();
  TRY(read_start(&a, system, cv, &saved, now, moved.x));
  fesfm_job_options own = *options;
  int has_dropped_engine = 0;
  if (archive_has(&a, DROPPED_ENGINE))
    archive_int(&a, DROPPED_ENGINE, &has_dropped_engine, 0, ENGINE_WAS_SLOW);
  if (has_dropped_engine == ENGINE_WAS_SLOW && own.terms && own.engine == FESFM_ENGINE_AUTO) {
    log_line(logger_of(&own), "engine lammps: the saved job has found it faster");
    own.engine = FESFM_ENGINE_CALLER;
  }
  if (has_dropped_engine == ENGINE_WAS_WRONG && own.terms && own.engine != FESFM_ENGINE_CALLER) {
    error_set("the saved job has found so");
    TRY(engine_give_up(&own));
    own.engine = FESFM_ENGINE_CALLER;
  }
  double offset = NAN;
  if (archive_has(&a, ENERGY_OFFSET)) archive_real(&a, ENERGY_OFFSET, &offset, -DBL_MAX, DBL_MAX);
  TRY(saved_state_damaged(a.status));
  fesfm_job *made = NULL;
  TRY(job_create(&moved, cv, prior, &own, &offset, &made));
  const fesfm_status status = load(&a, &saved, made);
  if (status == FESFM_OK) *job = made;
  else fesfm_job_free(made);
  return status;
}
