#include "tuning/dynamics_checks.h"

#include "base/numeric.h"
#include "tuning/messages.h"

/* One end of what is covered along a CV. */
typedef struct end {
  double s, height;
  int is_limit; /* of the CV or its range */
} end;

/* Side 2 i is the lower one of CV i, and the next is its upper one. */
static end end_of(const assessment *a, const cv_transform *transforms, int side) {
  const int i = side / 2;
  const cv_transform *c = &transforms[i];
  const double low = a->covered.low[i], high = a->covered.high[i],
               gap = side % 2 ? c->high - high : low - c->low;
  return (end){transform_confine(c, side % 2 ? high : low),
               side % 2 ? a->end_heights.high[i] : a->end_heights.low[i],
               c->periodic ? a->closed[i] > 0 : gap < EDGE_SHARE * (high - low)};
}

/* Whether F is still low where the samples end, though the CV goes on. */
static int is_open(end e, const surface *f) {
  return !e.is_limit && e.height < END_SHARE * f->height;
}

static int is_settled(const run_statistics *r, const surface *f) {
  int open = 0;
  for (int side = 0; side < 2 * f->dims; side++)
    open |= is_open(end_of(&r->assessment, f->transforms, side), f);
  return r->maturity >= (open ? OPEN_SETTLED_FACTOR : SETTLED_FACTOR) &&
         r->assessment.weak_share <= MOST_WEAK_SHARE(f->dims);
}

static verdict check_temperature(const run_statistics *r) {
  const double slack = TEMPERATURE_SLACK + TEMPERATURE_SIGMAS * r->temperature_error;
  return verdict_of(r->temperature > 1 + slack ||
                        r->temperature < (1 - CONSERVED_MOMENTA / r->freedom) * (1 - slack),
                    !isnan(r->temperature));
}

run_verdicts checks_of_run(const run_statistics *r, const surface *f) {
  const assessment *a = &r->assessment;
  const int has_errors = isfinite(a->error), has_round_trip = r->passes >= 2;
  return (run_verdicts){
      .passes = verdict_of(0, r->passes >= LEAST_PASSES && r->late_passes >= LEAST_LATE_PASSES),
      .range = verdict_of(0, is_settled(r, f)),
      .hysteresis = verdict_of(has_round_trip && r->hysteresis > MOST_HYSTERESIS, has_round_trip),
      .drift = verdict_of(a->drift > DRIFT_RATIO || a->memory > MEMORY_RATIO, has_errors),
      .lanes = verdict_of(a->lanes > LANE_RATIO(r->lanes), has_errors),
      .temperature = check_temperature(r)};
}

int checks_pass(const run_statistics *r, const surface *f) {
  const run_verdicts v = checks_of_run(r, f);
  return r->assessment.error < r->tolerance && v.passes == VERDICT_PASS &&
         v.range == VERDICT_PASS && v.hysteresis == VERDICT_PASS && v.drift == VERDICT_PASS &&
         v.lanes == VERDICT_PASS;
}

static void warn_of_sampling(const run_statistics *r, run_verdicts v, const surface *f, char *text,
                             size_t size) {
  if (r->tolerance > 0 && !(r->assessment.error < r->tolerance))
    WARN(
        TOLERANCE_WARNING, r->assessment.error, r->tolerance,
        f->systematic < r->tolerance
            ? "Run more steps"
            : "Most of it is from features too narrow for the fit: use a narrower range or a lower "
              "height");
  if (v.passes != VERDICT_PASS)
    WARN(
        "Too few passes: a CV has crossed its range %.0f times, and %.0f times in the later half "
        "of the run. The errors cannot be trusted before %d and %d. Run more steps.\n",
        r->passes, fmin(r->passes, r->late_passes), LEAST_PASSES, LEAST_LATE_PASSES);
  if (v.range != VERDICT_PASS)
    WARN(
        "The range is not settled: it still grows, or parts of it are seldom visited. The surface "
        "may miss basins. Run more steps, or give a narrower range or a lower height.\n");
  if (v.hysteresis == VERDICT_FAIL)
    WARN(
        "Upward and downward passes disagree, by %.1f kT over a round trip. A slow motion that is "
        "no CV lags behind, so F may be wrong. Run more steps, or make that motion a CV.\n",
        r->hysteresis);
  if (v.drift == VERDICT_FAIL)
    WARN(
        "The estimate drifts: early and late parts of the run differ by more than their errors, "
        "which may be too small. Equilibrate first, run more steps, or look for a slow motion "
        "that is no CV.\n");
  if (v.lanes == VERDICT_FAIL)
    WARN(
        "The partitions disagree by more than the errors of each, so they are in different states "
        "of a slow motion that is no CV. Run more steps, or make that motion a CV.\n");
}

static void warn_of_ends(const assessment *a, const surface *f, char *text, size_t size) {
  for (int side = 0; side < 2 * f->dims; side++) {
    const cv_transform *c = &f->transforms[side / 2];
    const end e = end_of(a, f->transforms, side);
    if (e.is_limit && side % 2 && c->cut && e.height < RELEVANT_KT)
      WARN(CUT_OFF_WARNING, c->name, transform_value(c, e.s));
    if ((side % 2 ? a->pile_ups.high : a->pile_ups.low)[side / 2] > MOST_PILE_UP)
      WARN(
          "The samples pile up at %s = %.5g, in a well too narrow for the fit. F is too high just "
          "there, so that state has too little weight. Give a range that starts clear of it, or a "
          "smoother CV.\n",
          c->name, transform_value(c, e.s));
    if (is_open(e, f))
      WARN(
          "The surface ends at %s = %.5g, where F is only %.1f kT. Unless the CV can go no "
          "further there, run more steps.\n",
          c->name, transform_value(c, e.s), e.height);
  }
}

void checks_warn(const run_statistics *r, const surface *f, double temperature, char *text,
                 size_t size) {
  const run_verdicts v = checks_of_run(r, f);
  warn_of_sampling(r, v, f, text, size);
  if (v.temperature == VERDICT_FAIL)
    WARN(
        "The measured temperature is %.4g, not %g, so F is wrong. Give the fix the temperature of "
        "the thermostat, and check that this holds all atoms at it.\n",
        r->temperature * temperature, temperature);
  for (int a = 0; a < f->dims; a++)
    if (r->jumps[a] > 0)
      WARN(
          "CV '%s' has jumped %.0f times, as where the nearest image of an atom changes. No force "
          "can follow that, so F may be wrong. Keep its atoms within half the box of each other, "
          "or shorten the time step.\n",
          f->transforms[a].name, r->jumps[a]);
  if (isfinite(r->assessment.error) && v.range == VERDICT_PASS)
    warn_of_ends(&r->assessment, f, text, size);
  if (r->assessment.contradictions > 0)
    WARN(
        "The estimators disagree, so F follows the histogram rather than the %s. Look for a jump "
        "in the energy, such as an unshifted cutoff, or for a time step that is too long.\n",
        (int)r->assessment.contradictions >> BY_FORCE & 1 ? "mean force" : "momenta");
}
