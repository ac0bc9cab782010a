/* From a job in the caller's dynamics to its model, its summary and its dump. */
#include <stdlib.h>

#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "flow/spline_training.h"
#include "flow/training_set.h"
#include "job/dynamics.h"
#include "model/dump_file.h"
#include "surface/table.h"
#include "tuning/dynamics_checks.h"

/* With one window there is no path to follow, so the paper's flow stands still. */
static fesfm_status add_flows(const fesfm_dynamics *d, fesfm_model *model) {
  model->flow = flow_make(model->surface.dims, model->surface.transforms, &model->memory);
  training_set_fit_axes(&model->surface, &(training_set){0}, &model->flow);
  if (model->memory.failed) return OUT_OF_MEMORY();
  const double work = model->notes.epochs * CALLER_STEP_COST(d->goal.atoms);
  return spline_flow_of_surface(&model->surface, work, 1, &model->memory, &model->spline);
}

fesfm_status fesfm_dynamics_model(const fesfm_dynamics *d, const char *warnings,
                                  fesfm_model **model) {
  ONE_BLAS_THREAD;
  fesfm_model *made = calloc(1, sizeof *made);
  if (!made) return OUT_OF_MEMORY();
  fit_plan plan;
  run_statistics found;
  fesfm_status status = learner_surface(&d->learner, &made->surface, &plan, &found);
  const int exists = status == FESFM_OK && isfinite(found.assessment.error);
  if (exists) {
    model_notes *notes = &made->notes;
    *notes = d->notes;
    notes->epochs = d->learner.course.steps;
    words_append(notes->warnings, sizeof notes->warnings, "%s%s", warnings, d->cv_warnings);
    checks_warn(&found, &made->surface, notes->temperature, notes->warnings,
                sizeof notes->warnings);
    status = add_flows(d, made);
    if (status == FESFM_OK) status = dynamics_fill_means(d, found.assessment.error, made);
  }
  *model = exists && status == FESFM_OK ? made : NULL;
  if (!*model) fesfm_model_free(made);
  return status;
}

fesfm_status fesfm_dynamics_summarize(const fesfm_dynamics *d, const fesfm_model *model,
                                      fesfm_log_function log, void *context) {
  SCRATCH(scratch);
  const learner *l = &d->learner;
  const double *shares = l->plan.shares;
  const logger out = {log, context};
  table t;
  TRY(table_make(&model->surface, 1, d->goal.bins, &scratch, &t));
  if (d->orders.converged && t.rms_error < d->goal.tolerance)
    log_line(out, "the tolerance of %g kT is reached", d->goal.tolerance);
  log_line(out, "%.0f steps, %.0f passes; standard error %.3g kT rms within %g kT of the minimum",
           l->course.steps, learner_passes(l), t.rms_error, t.relevant_height);
  log_line(out,
           "the estimate is %.0f %% score matching, %.0f %% momentum and %.0f %% mean force, on up "
           "to %d knots a CV",
           100 * shares[BY_SCORE], 100 * shares[BY_MOMENTUM], 100 * shares[BY_FORCE],
           l->plan.knots);
  return model_log_basins(model, out);
}

fesfm_status fesfm_dynamics_write_dump(const fesfm_dynamics *d, const int *types,
                                       const char *path) {
  const dump content = {.unit_style = d->notes.unit_style,
                        .atoms = d->goal.atoms,
                        .dims = d->goal.dims,
                        .count = d->trail.count,
                        .ids = d->cv->system->ids,
                        .types = types,
                        .transforms = d->goal.transforms,
                        .rows = d->trail.rows,
                        .boxes = d->trail.boxes,
                        .box_stride = 1,
                        .unit = 1};
  return dump_write(&content, path);
}
