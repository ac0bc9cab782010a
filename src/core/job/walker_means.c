/* Has the caller measure its quantities on the monitored walkers, at the end of each cycle. */
#include <string.h>

#include "base/error.h"
#include "job/job.h"
#include "walkers/measure.h"

fesfm_status fesfm_job_average(fesfm_job *job, const fesfm_quantities *quantities,
                               fesfm_measurement measure, void *context) {
  TRY(measurements_choose(&job->measured, quantities, job->annealer.target.cv->dims, 1));
  job->measure = quantities->count > 0 ? measure : NULL;
  job->measure_context = context;
  return FESFM_OK;
}

fesfm_status fesfm_job_keep_history(fesfm_job *job, int is_kept) {
  TRY(history_keep(&job->measured.history, is_kept, &job->measured.memory));
  job->measured.history.tolerance = job->origin.options.tolerance;
  return FESFM_OK;
}

/* Samples of a round of tuning serve only until there are better ones. */
static void drop_doubtful(fesfm_job *job) {
  measurements *m = &job->measured;
  const int is_tuning = job->progress.tuning;
  if (is_tuning != m->are_from_tuning || (is_tuning && job->tuner.round_cycles == 1)) {
    m->values.count = 0;
    m->values.stride = 1;
  }
  m->are_from_tuning = is_tuning;
}

/* The groups of ranks take turns. `values` has a row for each monitored walker. */
static fesfm_status measure_all(const fesfm_job *job, double *values) {
  SCRATCH(scratch);
  const ensemble *e = &job->annealer.ensemble;
  const communicator *comm = &e->engine->comm;
  const size_t n = 3 * (size_t)e->engine->plan.atoms,
               count = (size_t)job->measured.quantities.count;
  double *x = NEW(&scratch, double, n);
  if (!x) return OUT_OF_MEMORY();
  const char *objection = NULL;
  for (int i = comm->rank; i < ensemble_monitored(e) && !objection; i += comm->ranks) {
    if (!isfinite(e->monitored->walkers[i].log_weight)) continue;
    potential_for_caller(&e->target->potential, e->monitored->x + i * n, x);
    objection = job->measure(job->measure_context, x, values + i * count);
  }
  double has_failed = objection != NULL;
  comm_max(comm, &has_failed, 1);
  if (has_failed > 0)
    return FAIL(FESFM_BAD_INPUT, "%s",
                objection ? objection : "Another partition has failed to measure. See its log");
  comm_sum(comm, values, ensemble_monitored(e) * count);
  return FESFM_OK;
}

/* The bias depends on the CVs alone, so it drops out of a mean at fixed CVs. The weights of a cycle
 * add up to 1, which lets those of different protocols be mixed. */
fesfm_status job_measure(fesfm_job *job) {
  SCRATCH(scratch);
  const ensemble *e = &job->annealer.ensemble;
  series *s = &job->measured.values;
  if (!job->measure || e->was_stopped) return FESFM_OK;
  drop_doubtful(job);
  if (fmod((double)job->cycles, s->stride) != 0) return FESFM_OK;
  const int count = ensemble_monitored(e);
  double *values = NEW(&scratch, double, (count * s->values)), top;
  if (!values) return OUT_OF_MEMORY();
  ensemble_share_monitored(e, 1);
  TRY(measure_all(job, values));
  const walker *all = e->monitored->walkers;
  const double sum = measure_weights(all, count, &top);
  for (int i = 0; i < count; i++) {
    const int block = i / e->shape.monitored_size;
    double row[SERIES_S + FESFM_MAX_CVS + FESFM_MAX_QUANTITIES] = {
        (double)job->cycles, block, exp(all[i].log_weight - top) / sum};
    if (!(row[SERIES_WEIGHT] > DOUBLE_ROUNDING)) continue;
    TRY(measurements_require_finite(&job->measured, values + i * s->values));
    memcpy(row + SERIES_S, all[i].s, (size_t)s->dims * sizeof *row);
    memcpy(row + SERIES_S + s->dims, values + i * s->values, (size_t)s->values * sizeof *row);
    series_offer(s, row);
  }
  return FESFM_OK;
}
