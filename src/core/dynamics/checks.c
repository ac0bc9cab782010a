#include "dynamics/checks.h"

#include "base/numeric.h"
#include "base/words.h"

#define WARN(...) words_append(text, size, __VA_ARGS__)

static int has_passed(const run_statistics *r) { return r->passes >= LEAST_PASSES; }
static int is_settled(const run_statistics *r) {
  return r->maturity >= SETTLED_FACTOR && r->assessment.weak_share <= MOST_WEAK_SHARE;
}
static int lags(const run_statistics *r) { return r->hysteresis > MOST_HYSTERESIS; }
static int drifts(const run_statistics *r) {
  return r->assessment.drift > DRIFT_RATIO || r->assessment.memory > MEMORY_RATIO;
}
static int lanes_differ(const run_statistics *r) {
  return r->assessment.lanes > LANE_RATIO(r->lanes);
}

int checks_pass(const run_statistics *r) {
  return r->assessment.error < r->tolerance && has_passed(r) && is_settled(r) && !lags(r) &&
         !drifts(r) && !lanes_differ(r);
}

static void warn_of_sampling(const run_statistics *r, const surface *f, char *text, size_t size) {
  if (r->tolerance > 0 && !(r->assessment.error < r->tolerance))
    WARN(
        "The run ended short of its tolerance: the error is %.3g kT, and %g kT was asked for. "
        "%s.\n",
        r->assessment.error, r->tolerance,
        f->systematic < r->tolerance
            ? "Run more steps"
            : "Most of it is from features too narrow for the fit: use a narrower range or a lower "
              "height");
  if (!has_passed(r))
    WARN(
        "Too few passes: a CV has crossed its range %.0f times, and %d are needed before the "
        "errors can be trusted. Run more steps.\n",
        r->passes, LEAST_PASSES);
  if (!is_settled(r))
    WARN(
        "The range is still growing, so the surface may miss basins. Run more steps, or give a "
        "range or a lower height.\n");
  if (lags(r))
    WARN(
        "Upward and downward passes disagree, by %.1f kT over a round trip. A slow motion that is "
        "no CV lags behind, so F may be wrong. Run more steps, or make that motion a CV.\n",
        r->hysteresis);
  if (drifts(r))
    WARN(
        "The estimate drifts: early and late parts of the run differ by more than their errors, "
        "which may be too small. Equilibrate first, run more steps, or look for a slow motion "
        "that is no CV.\n");
  if (lanes_differ(r))
    WARN(
        "The partitions disagree by more than the errors of each, so they are in different states "
        "of a slow motion that is no CV. Run more steps, or make that motion a CV.\n");
}

/* Up to six degrees of freedom may be conserved momenta, which hold no heat. */
static void warn_of_temperature(const run_statistics *r, double temperature, char *text,
                                size_t size) {
  const double slack = TEMPERATURE_SLACK + 3 * r->temperature_error;
  if (r->temperature > 1 + slack || r->temperature < (1 - 6 / r->freedom) * (1 - slack))
    WARN(
        "The measured temperature is %.4g, not %g, so F is wrong. Give the fix the temperature of "
        "the thermostat, and check that this holds all atoms at it.\n",
        r->temperature * temperature, temperature);
}

/* Whether F is still low where the samples end, though the CV goes on. */
static void warn_of_ends(const assessment *a, const surface *f, char *text, size_t size) {
  for (int k = 0; k < 2 * f->dims; k++) {
    const int i = k / 2, up = k % 2;
    const chart *c = &f->charts[i];
    const double end = up ? a->covered.high[i] : a->covered.low[i],
                 height = up ? a->end_heights.high[i] : a->end_heights.low[i],
                 gap = up ? c->high - end : end - c->low;
    const int reached = gap < EDGE_SHARE * (a->covered.high[i] - a->covered.low[i]);
    if (reached && up && c->cut && height < RELEVANT_KT)
      WARN(
          "The surface is cut off at %s = %.5g, where it is still low. It is right up to there, "
          "and the samples keep to that range.\n",
          c->name, chart_value(c, end));
    if (!reached && !c->periodic && height < END_SHARE * f->height)
      WARN(
          "The surface ends at %s = %.5g, where F is only %.1f kT. Unless a hard wall stands "
          "there, run more steps.\n",
          c->name, chart_value(c, end), height);
  }
}

void checks_warn(const run_statistics *r, const surface *f, double temperature, char *text,
                 size_t size) {
  warn_of_sampling(r, f, text, size);
  warn_of_temperature(r, temperature, text, size);
  if (isfinite(r->assessment.error) && is_settled(r)) warn_of_ends(&r->assessment, f, text, size);
  if (r->assessment.contradictions > 0)
    WARN(
        "The estimators disagree, so F follows the histogram rather than the %s. Look for a jump "
        "in the energy, such as an unshifted cutoff, or for a time step that is too long.\n",
        (int)r->assessment.contradictions >> BY_FORCE & 1 ? "mean force" : "momenta");
}
