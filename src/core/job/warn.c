/* The reasons to doubt a model, in plain words. */
#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "job/job.h"
#include "surface/table.h"
#include "walkers/inspect.h"

#define WARN(model, ...) \
  words_append((model)->notes.warnings, sizeof(model)->notes.warnings, __VA_ARGS__)

static void warn_of_run(const fesfm_job *job, double error, fesfm_model *model) {
  const double tolerance = job->problem.options.tolerance;
  if (job->progress.tuning)
    WARN(model,
         "The run ended while it was still tuning, so the surface is not converged and may miss "
         "basins. Run more epochs.\n");
  else if (job->untuned[0])
    WARN(model,
         "The tuning found no good %s, so the errors may be too small. Choose a closer prior, or "
         "more walkers.\n",
         job->untuned);
  if (tolerance > 0 && !(error < tolerance))
    WARN(model,
         "The run ended short of its tolerance: the error is %.3g kT, and %g kT was asked for. "
         "%s.\n",
         error, tolerance,
         model->surface.systematic < tolerance ? "Run more epochs"
                                               : "More epochs cannot cure its systematic part");
  if (lag_statistic(job->protocol->lags, job->ensemble.count) > GRAVE_LIMIT)
    WARN(model,
         "The walkers lag: they still drift while they are recorded, so the depths of the wells "
         "may be wrong. Use prior temper.\n");
  if (job->warmup.ready && !(job->warmup.gain > 0.25))
    WARN(model,
         "The drift harms the weights: it leaves %.2g %% of the effective sample size, so the "
         "errors may be too small. Leave out epsilon, or the warmup.\n",
         100 * job->warmup.gain);
  /* The other priors are followed by a relaxation, which makes up for what is cut. */
  const double cut = truncation_share(&job->protocol->truncation);
  if (ensemble_is_hot(&job->ensemble) && cut > 0.25)
    WARN(model,
         "The populations disagree: a few reached a state that the prior hardly visits, and their "
         "%.0f %% of the weight is left out. Raise Thigh.\n",
         100 * cut);
  if (job->equilibration.statistic > (job->progress.tuning ? 1 : GRAVE_LIMIT) &&
      isfinite(job->equilibration.statistic))
    WARN(model,
         "The hot walkers are not in equilibrium: they are slow in %s. Raise Thigh, or run more "
         "epochs.\n",
         job->equilibration.culprit);
}

static void warn_of_system(const fesfm_job *job, fesfm_model *model) {
  const double excess = inspect_recovery(&job->ensemble, &model->surface, &job->cold);
  if (excess > 0)
    WARN(model,
         "Heating melts or reorders the system, and cooling does not bring it back: its energy "
         "stays %.0f kT above that of the start. The surface is that of the changed system. Lower "
         "Thigh, down to T; or, if the start is not stable at T, equilibrate it first.\n",
         excess);
  if (job->rejection > 0.65 && !job->progress.tuning)
    WARN(model,
         "The energy jumps at cutoffs, so that %.0f %% of the moves are rejected, and the run is "
         "slow. Use 'pair_modify shift yes', a smooth Coulomb style, or a finer kspace accuracy.\n",
         100 * job->rejection);
}

static void warn_of_estimate(const window_quality *quality, fesfm_model *model) {
  const int populations = model->surface.populations;
  if (quality->disagreement > GRAVE_DISAGREEMENT)
    WARN(model,
         "The estimators disagree: mean force and weights differ by %.2f kT rms, which is added to "
         "the errors. F follows the weights. Look for a jump in the energy, such as an unshifted "
         "cutoff, or use more steps.\n",
         quality->disagreement);
  if (quality->resolution > (model->surface.dims == 1 ? 0.03 : 0.1))
    WARN(model,
         "The surface has features too narrow for its grid, which adds %.2f kT to the errors; at "
         "the features themselves it is more. Use a narrower range, fewer CVs, or CVs that depend "
         "less on each other.\n",
         quality->resolution);
  if (quality->populations < populations / 3.0)
    WARN(model,
         "The populations disagree: in effect %.1f of %d carry the weight, so the errors may be "
         "too small. Use more steps or walkers, or a closer prior.\n",
         quality->populations, populations);
  if (quality->weak_mass > MOST_WEAK_MASS)
    WARN(model,
         "The populations disagree: %.0f %% of the probability lies where too few of them went, "
         "and is left out. Run more epochs.\n",
         100 * quality->weak_mass);
}

/* Whether the surface is still low where its grid ends, though the CV goes on. */
static void warn_of_ends(fesfm_model *model) {
  const surface *f = &model->surface;
  const cv_grid *grid = &surface_last(f)->field.grid;
  const cv_range ends = grid_range(grid),
                 low = window_extent(surface_last(f), f->transforms, COVERAGE_WEAK, RELEVANT_KT);
  for (int a = 0; a < f->dims; a++) {
    const cv_transform *c = &f->transforms[a];
    const double half = grid->step[a] / 2;
    const int below = low.low[a] < ends.low[a] + half && ends.low[a] > c->low + half;
    const int above =
        low.high[a] > ends.high[a] - half && (ends.high[a] < c->high - half || c->cut);
    if (below || above)
      WARN(model, CUT_OFF_WARNING, c->name, transform_value(c, below ? ends.low[a] : ends.high[a]));
  }
}

fesfm_status job_warn(const fesfm_job *job, const window_quality *quality, fesfm_model *model) {
  SCRATCH(scratch);
  table t;
  int torsion[4];
  TRY(table_make(&model->surface, 1, job->problem.options.bins, &scratch, &t));
  TRY(inspect_torsions(&job->ensemble, job->protocol, torsion));
  WARN(model, "%s", job->problem.cv->warnings);
  warn_of_run(job, t.rms_error, model);
  warn_of_estimate(quality, model);
  warn_of_system(job, model);
  warn_of_ends(model);
  const int64_t *ids = job->problem.system->ids;
  if (torsion[0] >= 0)
    WARN(model,
         "The walkers are trapped: the torsion about bond %lld-%lld has a likely state that they "
         "did not reach, and the surface leaves it out. %s.\n",
         (long long)ids[torsion[1]], (long long)ids[torsion[2]],
         ensemble_is_hot(&job->ensemble) ? "Raise Thigh, or make it a CV" : "Use prior temper");
  return FESFM_OK;
}
