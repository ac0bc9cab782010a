/* From a job to its model and its dump. */
#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"

static fesfm_status fill_model(fesfm_job *job, int is_draft, fesfm_model *model) {
  window_quality quality = job->quality;
  model->notes = job->notes;
  model->notes.epochs = (double)job->progress.epochs;
  job_charge(job, PART_COUNT);
  TRY(protocol_surface(job->protocol, &job->ensemble, &model->surface));
  TRY(protocol_estimate(job->protocol, &job->ensemble, EFFORT_REPORT, &quality, &model->surface));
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
             ? full_model_make(&job->problem, &job->warmup.drifts[DRIFT_PLAIN], &model->full)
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

fesfm_status fesfm_job_write_dump(const fesfm_job *job, const int *types, const char *path) {
  const problem *p = &job->problem;
  const dump content = {.unit_style = job->notes.unit_style,
                        .atoms = p->plan.atoms,
                        .dims = p->cv->dims,
                        .count = frames_count(&job->frames),
                        .ids = p->system->ids,
                        .types = types,
                        .transforms = p->cv->transforms,
                        .rows = job->frames.rows,
                        .boxes = &p->plan.box,
                        .origin = {p->origin[0], p->origin[1], p->origin[2]},
                        .unit = p->unit};
  return dump_write(&content, path);
}
