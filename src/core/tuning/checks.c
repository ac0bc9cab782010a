#include "tuning/checks.h"

#include "base/numeric.h"

double equilibration_statistic(const feature_statistics *f) {
  if (f->variance == 0) return 0;
  const double memory =
                   f->covariance - EQUILIBRATION_SIGMAS * sqrt(f->now * f->before / f->walkers),
               drift = f->drift - EQUILIBRATION_SIGMAS * sqrt((f->now + f->before) / f->walkers);
  return fmax(memory / (MOST_MEMORY * f->variance), drift / (MOST_HOT_DRIFT * sqrt(f->variance)));
}

/* The walkers are enough if the test would notice that each has stayed just where it was. */
verdict check_equilibration(double statistic, int walkers, double limit) {
  const feature_statistics frozen = {
      .walkers = walkers, .variance = 1, .now = 1, .before = 1, .covariance = 1};
  if (!isfinite(statistic)) return VERDICT_UNKNOWN;
  return verdict_of(statistic > limit, equilibration_statistic(&frozen) > limit);
}

verdict check_lag(const lag_statistics *features, int count, double limit) {
  int fails = 0;
  if (features->count < LEAST_LAG_COUNT) return VERDICT_UNKNOWN;
  for (const lag_statistics *f = features; f < features + count; f++)
    fails |=
        f->variance > 0 &&
        (fabs(f->drift) - LAG_SIGMAS(f->count) * f->error) / (MOST_LAG * sqrt(f->variance)) > limit;
  return verdict_of(fails, 1);
}

verdict check_torsion(const torsion_statistics *torsion) {
  double total = 0, missing = 0;
  for (int k = 0; k < TORSION_SECTORS; k++) {
    total += torsion->seen[k];
    if (torsion->seen[k] < EMPTY_SECTOR_SHARE * torsion->expected[k])
      missing += torsion->expected[k] - torsion->seen[k];
  }
  const double allowed = MOST_MISSING_SHARE * total + MISSING_NOISE;
  return verdict_of(missing > allowed, NOTICED_STATE_SHARE * total > allowed);
}

verdict check_recovery(const energy_statistics *cold, const energy_statistics *cooled) {
  if (cold->count == 0 || cooled->count == 0) return VERDICT_UNKNOWN;
  const double spreads = RECOVERY_SPREADS + RECOVERY_SIGMAS / sqrt(cooled->count);
  return verdict_of(cooled->mean - cold->mean > RECOVERY_ENERGY + spreads * cold->spread, 1);
}
