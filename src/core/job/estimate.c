/* The surfaces of a job, and what they say together. */
#include "walkers/estimate.h"

#include "base/error.h"
#include "base/numeric.h"
#include "job/job.h"

window_quality estimate_quality_of(const job_estimate *e) {
  window_quality worst = e->qualities[0];
  for (const window_quality *q = e->qualities + 1; q < e->qualities + e->marginals; q++)
    worst = (window_quality){
        fmin(worst.crossover, q->crossover), fmax(worst.disagreement, q->disagreement),
        fmax(worst.resolution, q->resolution), fmin(worst.populations, q->populations),
        fmax(worst.weak_mass, q->weak_mass)};
  return worst;
}

estimate_statistics estimate_statistics_of(const job_estimate *e) {
  const window_quality quality = estimate_quality_of(e);
  estimate_statistics worst = {.weak_mass = quality.weak_mass,
                               .crossover = quality.crossover,
                               .disagreement = quality.disagreement};
  for (int m = 0; m < e->marginals; m++) {
    const accuracy *a = &e->accuracies[m], all = worst.accuracy;
    worst.systematic = fmax(worst.systematic, e->surfaces[m].systematic);
    worst.accuracy =
        (accuracy){fmax(all.low, a->low), fmax(all.range, a->range), fmax(all.pass, a->pass),
                   all.known + a->known, all.missing + a->missing};
  }
  return worst;
}

void estimate_release(job_estimate *e) {
  for (int m = 0; m < e->marginals; m++) arena_free(&e->surfaces[m].memory);
}

fesfm_status job_surfaces(const fesfm_job *job, effort how, job_estimate *out) {
  const annealer *a = &job->annealer;
  const fesfm_job_options *options = &job->origin.options;
  for (int m = 0; m < out->marginals; m++) {
    SCRATCH(scratch);
    const estimate_request request = {m, how, options->threads, a->prior.target_share,
                                      job_height(job)};
    surface *f = &out->surfaces[m];
    table t;
    TRY(protocol_estimate(a->protocol, &a->ensemble, request, &out->qualities[m], f));
    TRY(table_make(f, 1, options->bins, &scratch, &t));
    out->lowest[m] = t.lowest;
    TRY(accuracy_of(f, &t, &out->accuracies[m]));
  }
  return FESFM_OK;
}

fesfm_status job_estimate_anew(fesfm_job *job, effort how) {
  TRY(job_surfaces(job, how, &job->estimate));
  const double error = estimate_statistics_of(&job->estimate).accuracy.low;
  job->progress.error = isfinite(error) ? error : RELEVANT_KT;
  job->progress.log_z = surface_log_z(job->estimate.surfaces);
  return FESFM_OK;
}

double fesfm_job_free_energy(const fesfm_job *job, const double *point) {
  const job_estimate *e = &job->estimate;
  double error = 0, sum = 0;
  if (job->progress.epochs == 0) return NAN;
  for (int m = 0; m < e->marginals; m++)
    sum += table_at(&(table){.lowest = e->lowest[m]}, &e->surfaces[m], 1, point + m, &error);
  return job->origin.notes.kt * sum;
}
