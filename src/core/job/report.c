/* What a job tells its user. */
#include <math.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "job/job.h"
#include "model/joint.h"
#include "surface/table.h"

/* Negative if unknown. */
static double epochs_left(const fesfm_progress *now, double tolerance, int64_t planned) {
  const double left = now->epochs_left;
  return planned >= 0 && (left < 0 ? tolerance == 0 : left > (double)planned) ? (double)planned
                                                                              : left;
}

void job_report(fesfm_job *job, int64_t planned, int ends_epoch) {
  const fesfm_progress *now = &job->progress;
  const ensemble *e = &job->annealer.ensemble;
  stopwatch *clock = &job->clock;
  const double total = stopwatch_total(clock),
               pause = clamp(REPORT_SHARE * total, REPORT_SECONDS, MOST_REPORT_SECONDS);
  const int is_notable = ends_epoch && (now->epochs == 1 || now->converged);
  if (clock->now - clock->last_report < pause && !is_notable) return;
  clock->last_report = clock->now;
  const double left = epochs_left(now, job->origin.options.tolerance, planned);
  char outlook[64] = "";
  if (left < 0)
    words_append(outlook, sizeof outlook, "unknown%s", now->tuning ? " while tuning" : "");
  else
    words_append(outlook, sizeof outlook, "%.0f s",
                 left * (total - clock->seconds[PART_SETUP]) / (double)now->epochs);
  log_line(logger_of(&job->origin.options),
           "epoch %lld: error %.3g kT, effective sample size %.0f of %d, time left %s",
           (long long)now->epochs, now->error, now->sample_size, e->populations * e->size, outlook);
}

static void log_unknown(const model_findings *found, logger out) {
  char names[256] = "";
  warnings_list_unknown(found, names, sizeof names);
  if (names[0]) log_line(out, "too few walkers or epochs to check %s", names);
}

static fesfm_status log_heights(const fesfm_job *job, const surface *f, logger out) {
  const accuracy *errors = &job->findings.accuracy;
  int left_out = 0, points = 0;
  for (int m = 0; m < job->estimate.marginals; m++) {
    SCRATCH(scratch);
    table t;
    TRY(table_make(f + m, 1, job->origin.options.bins, &scratch, &t));
    left_out += table_left_out(&t);
    points += grid_size(&t.grid);
  }
  if (f->height > 0)
    log_line(out, "the error is %.3g kT rms over all points within %g kT of the minimum",
             errors->range, f->height);
  if (errors->pass > 0)
    log_line(out, "the error is at most %.3g kT on the passes between the basins", errors->pass);
  if (left_out > 0)
    log_line(out, "%d of %d points are left out, of which %.0f may lie under %g kT", left_out,
             points, fmin(errors->missing, left_out), f->height > 0 ? f->height : RELEVANT_KT);
  return FESFM_OK;
}

fesfm_status fesfm_job_summarize(const fesfm_job *job, const fesfm_model *model) {
  const fesfm_job_options *options = &job->origin.options;
  const logger out = logger_of(options);
  const double *seconds = job->clock.seconds;

  const accuracy *errors = &job->findings.accuracy;
  if (job->progress.converged && accuracy_worst(errors) < options->tolerance)
    log_line(out, "the tolerance of %g kT is reached", options->tolerance);
  log_line(out,
           "%lld epochs, %.3g force evaluations; standard error %.3g kT rms within %g kT of the "
           "minimum%s; log Z1/Z0 = %.6g",
           (long long)job->progress.epochs, job->progress.evaluations, errors->low, RELEVANT_KT,
           model->joint ? ", in the worst marginal" : "", surface_log_z(model_surfaces(model)));
  TRY(log_heights(job, model_surfaces(model), out));
  log_unknown(&job->findings, out);
  TRY(model->joint ? model_log_states(model, out) : model_log_basins(model, out));
  log_line(out, "time %.2f s: set-up %.2f, walkers %.2f, surface %.2f, flow %.2f, warm-up %.2f",
           stopwatch_total(&job->clock), seconds[PART_SETUP], seconds[PART_WALKERS],
           seconds[PART_SURFACE], seconds[PART_FLOW], seconds[PART_WARMUP]);
  return FESFM_OK;
}
