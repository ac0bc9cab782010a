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

/* The surfaces, and the samples if there are several. */
static fesfm_status fill_surfaces(fesfm_job *job, fesfm_model *model) {
  SCRATCH(scratch);
  annealer *a = &job->annealer;
  job_estimate *fresh = COPY(&scratch, job_estimate, &job->estimate, 1);
  if (!fresh) return OUT_OF_MEMORY();
  if (fresh->marginals > 1) TRY(model_add_joint(model, fresh->marginals));
  for (int m = 0; m < fresh->marginals; m++) fresh->surfaces[m] = (surface){0};
  fesfm_status status = protocol_surface(a->protocol, &a->ensemble, fresh->surfaces);
  if (status == FESFM_OK) status = job_surfaces(job, EFFORT_REPORT, fresh);
  for (int m = 0; m < fresh->marginals; m++) model_surfaces(model)[m] = fresh->surfaces[m];
  TRY(status);
  job->findings =
      (model_findings){.accuracy = estimate_statistics_of(fresh).accuracy,
                       .tolerance = job->origin.options.tolerance,
                       .is_empty = window_samples_sum(surface_last(fresh->surfaces)) == 0,
                       .quality = estimate_quality_of(fresh),
                       .drift_gain = job->warmup.ready ? job->warmup.gain : 1};
  annealer_share(a);
  return model->joint ? reservoir_list(&a->protocol->reservoir, a->ensemble.blocks, &model->memory,
                                       &model->joint->samples)
                      : FESFM_OK;
}

/* What the checks find, and the warnings. */
static fesfm_status fill_warnings(fesfm_job *job, fesfm_model *model) {
  const annealer *a = &job->annealer;
  model_findings *found = &job->findings;
  model_notes *notes = &model->notes;
  found->flow_misfit = model->joint ? model->spline.misfits[0] : 0;
  if (job->cycles > 0)
    TRY(findings_of_walkers(a, model_surfaces(model), &job->cold, tuner_limit(&job->progress),
                            &job->torsions, found));
  words_append(notes->warnings, sizeof notes->warnings, "%s%s", a->target.cv->warnings,
               job->doubts);
  warnings_write(found, &job->tuner, job->progress.tuning, model_surfaces(model),
                 job->estimate.marginals, notes->warnings, sizeof notes->warnings);
  return FESFM_OK;
}

static fesfm_status fill_flows(const fesfm_job *job, int is_draft, fesfm_model *model) {
  const move_plan *plan = &job->annealer.engine.plan;
  const double work = job->progress.evaluations * engine_step_cost(plan);
  if (model->joint)
    return is_draft ? FESFM_OK
                    : spline_flow_of_samples(&model->joint->samples, model->joint->marginals, work,
                                             job->origin.options.threads, job->origin.options.seed,
                                             &model->memory, &model->spline);
  const int steps = (int)clamp(job->progress.evaluations * plan->atoms / TRAINING_STEP_COST,
                               LEAST_FINAL_STEPS, MOST_FINAL_STEPS(model->surface.dims));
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
  TRY(fill_surfaces(job, model));
  stopwatch_charge(&job->clock, PART_SURFACE);
  TRY(fill_flows(job, is_draft, model));
  stopwatch_charge(&job->clock, PART_FLOW);
  TRY(fill_warnings(job, model));
  const double error = job->findings.accuracy.low;
  TRY(measurements_fill(&job->measured, 0, job->progress.evaluations,
                        isfinite(error) ? error : RELEVANT_KT, model));
  stopwatch_charge(&job->clock, PART_SURFACE);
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
  SCRATCH(scratch);
  double *all = NULL; /* a frame has room for the CVs of one grid */
  if (cv->dims > FESFM_MAX_CVS) {
    if (!(all = NEW(&scratch, double, (1 + frames_count(&job->frames)) * cv->dims)))
      return OUT_OF_MEMORY();
    for (int k = 0; k < frames_count(&job->frames); k++)
      cv_coordinates(cv, job->frames.rows + k * job->frames.width + FRAME_X, all + k * cv->dims);
  }
  const dump content = {.unit_style = job->origin.notes.unit_style,
                        .atoms = system->atoms,
                        .dims = cv->dims,
                        .count = frames_count(&job->frames),
                        .ids = system->ids,
                        .types = types,
                        .transforms = cv->transforms,
                        .rows = job->frames.rows,
                        .all_cvs = all,
                        .boxes = &system->box,
                        .origin = {system->origin[0], system->origin[1], system->origin[2]},
                        .unit = system->unit};
  return dump_write(&content, path);
}
