/* The density of a model's flow at the user's points. */
#include "base/eigen.h"
#include "base/error.h"
#include "base/numeric.h"
#include "model/joint.h"

/* Returns log |dy/ds|, or infinity if the CV cannot have this value. */
static double to_internal(const cv_transform *c, double y, double *s) {
  *s = transform_coordinate(c, transform_fold(c, y));
  if (c->periodic) *s = transform_confine(c, *s);
  if (c->cosine && fabs(y) > 1) return INFINITY;
  return transform_geometric_term(c, 1, s) + transform_log_jacobian(c, 1, s);
}

fesfm_status fesfm_model_log_density(const fesfm_model *model, double time, int64_t count,
                                     const double *rows, double *logs) {
  SCRATCH(scratch);
  ONE_BLAS_THREAD;
  const int dims = model->spline.dims;
  double progress = 0, s[SPLINE_BATCH * FESFM_MAX_COMPONENTS], stretches[SPLINE_BATCH];
  TRY(model_progress(model, time, &progress));
  if (model->joint) TRY(model_require_joint_flow(model, time));
  if (!dims)
    return FAIL(FESFM_BAD_INPUT,
                "This model has no spline flow, and so no density. Write it again, without 'flow "
                "paper'");
  for (int64_t e = 0; e < count * dims; e++)
    if (!isfinite(rows[e]))
      return FAIL(FESFM_BAD_INPUT, "Point %lld is not finite. Give a number for each CV",
                  (long long)(e / dims + 1));
  spline_work w = spline_work_make(&model->spline, &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  for (; count > 0; count -= SPLINE_BATCH, rows += SPLINE_BATCH * dims, logs += SPLINE_BATCH) {
    const int part = count < SPLINE_BATCH ? (int)count : SPLINE_BATCH;
    for (int i = 0; i < part; i++) {
      stretches[i] = 0;
      for (int a = 0; a < dims; a++)
        stretches[i] +=
            to_internal(model_transform(model, a), rows[i * dims + a], &s[i * dims + a]);
    }
    spline_flow_log_density(&w, progress, part, s, logs);
    for (int i = 0; i < part; i++) logs[i] -= stretches[i];
  }
  return FESFM_OK;
}
