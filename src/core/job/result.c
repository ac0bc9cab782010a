/* From a job to its model and its dump. */
#include <stdlib.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "flow/spline_training.h"
#include "job/findings.h"
#include "job/job.h"
#include "model/dump_file.h"
#include "walkers/estimate.h"

/* The surface, what the checks find, and the warnings. */
static fesfm_status fill_surface(fesfm_job *job, fesfm_model *model) {
  annealer *a = &job->annealer;
  model_findings *found = &job->findings;
  model_notes *notes = &model->notes;
  *found = (model_findings){.tolerance = job->origin.options.tolerance,
                            .quality = job->estimate.quality,
                            .drift_gain = job->warmup.ready ? job->warmup.gain : 1};
  TRY(protocol_surface(a->protocol, &a->ensemble, &model->surface));
  TRY(job_surface(job, EFFORT_REPORT, &found->quality, &found->accuracy, &model->surface, NULL));
  found->is_empty = window_samples_sum(surface_last(&model->surface)) == 0;
  annealer_share(a);
  if (job->cycles > 0)
    TRY(findings_of_walkers(a, &model->surface, &job->cold, tuner_limit(&job->progress),
                            &job->torsions, found));
  words_append(notes->warnings, sizeof notes->warnings, "%s%s", a->target.cv->warnings,
               job->doubts);
  warnings_write(found, &job->tuner, job->progress.tuning, &model->surface, notes->warnings,
                 sizeof notes->warnings);
  return FESFM_OK;
}

static fesfm_status fill_flows(const fesfm_job *job, int is_draft, fesfm_model *model) {
  const move_plan *plan = &job->annealer.engine.plan;
  const double work =
      job->progress.evaluations * plan->atoms * (plan->target ? CALLER_FORCE_COST : 1);
  const int steps = (int)clamp(work / TRAINING_STEP_COST, LEAST_FINAL_STEPS,
                               MOST_FINAL_STEPS(model->surface.dims));
  TRY(trainer_finish(&job->trainer, &model->surface, job->has_paper_flow && !is_draft ? steps : 0,
                     &model->memory, &model->flow));
  if (job->has_paper_flow || is_draft) return FESFM_OK;
  return spline_flow_of_surface(&model->surface, work, job->origin.options.seed, &model->memory,
                                &model->spline);
}

static fesfm_status fill_model(fesfm_job *job, int is_draft, fesfm_model *model) {
  const annealer *a = &job->annealer;
  model->notes = job->origin.notes;
  model->notes.epochs = (double)job->progress.epochs;
  stopwatch_resume(&job->clock);
  a->engine.watch->has_stopped = 0;
  TRY(fill_surface(job, model));
  stopwatch_charge(&job->clock, PART_SURFACE);
  TRY(fill_flows(job, is_draft, model));
  stopwatch_charge(&job->clock, PART_FLOW);
  return job->warmup.ready && cv_is_plain(a->target.cv)
             ? full_model_make(a->target.cv, &a->prior.layout.parameters,
                               &job->warmup.drifts[DRIFT_PLAIN], &model->full)
             : FESFM_OK;
}

static fesfm_status make_model(fesfm_job *job, int is_draft, fesfm_model **model) {
  ONE_BLAS_THREAD;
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

fesfm_status fesfm_job_write_dump(const fesfm_job *job, const int *types, const char *path) {
  const fesfm_cv *cv = job->annealer.target.cv;
  const fesfm_system *system = cv->system;
  const dump content = {.unit_style = job->origin.notes.unit_style,
                        .atoms = system->atoms,
                        .dims = cv->dims,
                        .count = frames_count(&job->frames),
                        .ids = system->ids,
                        .types = types,
                        .transforms = cv->transforms,
                        .rows = job->frames.rows,
                        .boxes = &system->box,
                        .origin = {system->origin[0], system->origin[1], system->origin[2]},
                        .unit = system->unit};
  return dump_write(&content, path);
}
