#include "tuning/warnings.h"

#include <math.h>

#include "tuning/messages.h"

#define PERCENT 100

/* `untuned` is NULL while the job is tuning. */
static void warn_of_run(const model_findings *found, const char *untuned, double systematic,
                        char *text, size_t size) {
  const double error = accuracy_worst(&found->accuracy), tolerance = found->tolerance;
  if (!untuned)
    WARN(
        "The run ended while it was still tuning, so the surface is not converged and may miss "
        "basins. Run more epochs.\n");
  else if (untuned[0])
    WARN(
        "The tuning found no good %s, so the errors may be too small. Choose a closer prior, or "
        "more walkers.\n",
        untuned);
  if (tolerance > 0 && !(error < tolerance))
    WARN(
        TOLERANCE_WARNING, error, tolerance,
        systematic < tolerance ? "Run more epochs" : "More epochs cannot cure its systematic part");
  if (found->lag == VERDICT_FAIL)
    WARN(
        "The walkers lag: they still drift while they are sampled, so the depths of the wells "
        "may be wrong. Use prior temper.\n");
  if (!(found->drift_gain > LEAST_DRIFT_GAIN))
    WARN(
        "The drift harms the weights: it leaves %.2g %% of the effective sample size, so the "
        "errors may be too small. Leave out epsilon, or the warmup.\n",
        PERCENT * found->drift_gain);
  if (found->truncated > MOST_TRUNCATED)
    WARN(
        "The populations disagree: a few reached a state that the prior hardly visits, and their "
        "%.0f %% of the weight is left out. Raise Thigh.\n",
        PERCENT * found->truncated);
  if (found->equilibration == VERDICT_FAIL)
    WARN(
        "The hot walkers are not in equilibrium: they are slow in %s. Raise Thigh, or run more "
        "epochs.\n",
        found->slow_feature);
  else if (found->lingers && untuned)
    WARN(
        "The walkers remember their torsions for much of the run, as when a chain refolds, so the "
        "true error may be two or three times the stated one. Ask for a lower tolerance, or raise "
        "Thigh.\n");
}

static void warn_of_system(const model_findings *found, double rejection, char *text, size_t size) {
  if (found->recovery == VERDICT_FAIL)
    WARN(
        "Heating melts or reorders the system, and cooling does not bring it back: its energy "
        "stays %.0f kT above that of the start. The surface is that of the changed system. Lower "
        "Thigh, down to T; or, if the start is not stable at T, equilibrate it first.\n",
        found->excess_energy);
  if (rejection > MOST_JUMP_REJECTION)
    WARN(
        "The energy jumps at cutoffs, so that %.0f %% of the moves are rejected, and the run is "
        "slow. Use 'pair_modify shift yes', a smooth Coulomb style, or a finer kspace accuracy.\n",
        PERCENT * rejection);
}

static void warn_of_estimate(const window_quality *quality, const surface *f, char *text,
                             size_t size) {
  const int populations = f->populations;
  if (quality->disagreement > GRAVE_DISAGREEMENT)
    WARN(
        "The estimators disagree: mean force and weights differ by %.2f kT rms, which is added to "
        "the errors. F follows the weights. Look for a jump in the energy, such as an unshifted "
        "cutoff, or use more steps.\n",
        quality->disagreement);
  if (quality->resolution > MOST_GRID_ERROR(f->dims))
    WARN(
        "The surface has features too narrow for its grid, which adds %.2f kT to the errors; at "
        "the features themselves it is more. Use a narrower range, fewer CVs, or CVs that depend "
        "less on each other.\n",
        quality->resolution);
  if (quality->populations < populations / MOST_WEIGHT_CONCENTRATION)
    WARN(
        "The populations disagree: in effect %.1f of %d carry the weight, so the errors may be "
        "too small. Use more steps or walkers, or a closer prior.\n",
        quality->populations, populations);
  if (quality->weak_mass > MOST_WEAK_MASS)
    WARN(
        "The populations disagree: %.0f %% of the probability lies where too few of them went, "
        "and is left out. Run more epochs.\n",
        PERCENT * quality->weak_mass);
}

/* Whether the surface is still low where its grid ends, though the CV goes on. */
static void warn_of_ends(const surface *f, char *text, size_t size) {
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
      WARN(CUT_OFF_WARNING, c->name, transform_value(c, below ? ends.low[a] : ends.high[a]));
  }
}

void warnings_write(const model_findings *found, const tuner *t, int is_tuning, const surface *f,
                    int marginals, char *text, size_t size) {
  double systematic = 0;
  for (int m = 0; m < marginals; m++) systematic = fmax(systematic, f[m].systematic);
  warn_of_run(found, is_tuning ? NULL : t->untuned, systematic, text, size);
  warn_of_estimate(&found->quality, f, text, size);
  warn_of_system(found, t->rejection, text, size);
  for (int m = 0; m < marginals && !found->is_empty; m++) warn_of_ends(f + m, text, size);
  if (found->is_empty)
    WARN(
        "The run ended before any sample at the target, so the surface is empty. Give it more "
        "time.\n");
  if (f->height > 0 && found->accuracy.missing > 0 && !is_tuning)
    WARN(
        "F is missing at %.0f points that may lie under %g kT: too few walkers came there. Run "
        "more epochs; or, if they cannot be reached, narrow the range.\n",
        found->accuracy.missing, f->height);
  if (found->flow_misfit > MOST_FLOW_MISFIT)
    WARN(
        "The flow misfits: it misplaces %.0f %% of the samples of populations that it was not "
        "trained on. Run more epochs, or use CVs that depend less on each other. The surfaces of "
        "keep and between do not rest on it.\n",
        PERCENT * found->flow_misfit);
  if (found->torsions == VERDICT_FAIL)
    WARN(
        "The walkers are trapped: the torsion about bond %lld-%lld has a likely state that they "
        "did not reach, and the surface leaves it out. %s.\n",
        found->trapped_bond[0], found->trapped_bond[1], found->trapped_advice);
}

void warnings_list_unknown(const model_findings *found, char *text, size_t size) {
  const struct {
    verdict answer;
    const char *name;
  } checks[] = {{found->equilibration, "the equilibrium of the hot walkers"},
                {found->torsions, "trapped torsions"},
                {found->lag, "the lag of the walkers"},
                {found->recovery, "the recovery from heating"}};
  const char *separator = "";
  for (size_t k = 0; k < sizeof checks / sizeof *checks; k++) {
    if (checks[k].answer != VERDICT_UNKNOWN) continue;
    WARN("%s%s", separator, checks[k].name);
    separator = "; ";
  }
}
