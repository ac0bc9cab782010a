/* What a job tells its user. */
#include <math.h>

#include "base/error.h"
#include "base/words.h"
#include "job/job.h"
#include "surface/table.h"

#define REPORT_SECONDS 2.0

static double total_seconds(const fesfm_job *job) {
  double total = 0;
  for (int part = 0; part < PART_COUNT; part++) total += job->seconds[part];
  return total;
}

void job_report(fesfm_job *job, int64_t planned) {
  const fesfm_progress *now = &job->progress;
  const double total = total_seconds(job), pause = total > 120 ? total / 60 : REPORT_SECONDS;
  if (job->clock - job->last_report < pause && now->epochs > 1 && !now->converged) return;
  job->last_report = job->clock;
  double left = now->epochs_left < 0
                    ? -1
                    : fmax(0, now->epochs_left - (double)(job->round_epochs - job->last_check));
  if (planned >= 0 && (left < 0 ? job->problem.options.tolerance == 0 : left > (double)planned))
    left = (double)planned;
  char outlook[64] = "";
  if (left < 0)
    words_append(outlook, sizeof outlook, "unknown%s", now->tuning ? " while tuning" : "");
  else
    words_append(outlook, sizeof outlook, "%.0f s",
                 left * (total - job->seconds[PART_SETUP]) / (double)now->epochs);
  problem_log(&job->problem,
              "epoch %lld: error %.3g kT, effective sample size %.0f of %d, time left %s",
              (long long)now->epochs, now->error, now->sample_size,
              job->ensemble.total * job->ensemble.size, outlook);
}

fesfm_status fesfm_job_summarize(const fesfm_job *job, const fesfm_model *model) {
  SCRATCH(scratch);
  const problem *p = &job->problem;
  const surface *f = &model->surface;
  table t;
  TRY(table_make(f, 1, p->options.bins, &scratch, &t));
  if (job->progress.converged && t.rms_error < p->options.tolerance)
    problem_log(p, "the tolerance of %g kT is reached", p->options.tolerance);
  problem_log(p,
              "%lld epochs, %.3g force evaluations; standard error %.3g kT rms within %g kT of the "
              "minimum; log Z1/Z0 = %.6g",
              (long long)job->progress.epochs, job->progress.evaluations, t.rms_error, RELEVANT_KT,
              surface_log_z(f));
  TRY(model_log_basins(model, p->options.log, p->options.context));
  problem_log(p, "time %.2f s: set-up %.2f, walkers %.2f, surface %.2f, flow %.2f, warm-up %.2f",
              total_seconds(job), job->seconds[PART_SETUP], job->seconds[PART_WALKERS],
              job->seconds[PART_SURFACE], job->seconds[PART_FLOW], job->seconds[PART_WARMUP]);
  return FESFM_OK;
}
