#include "tuning/checks.h"

#include "base/numeric.h"

/* The least that a correlation of so many pairs may be, by Fisher's transformation. */
static double least_correlation(double measured, int pairs) {
  return pairs > 3 ? tanh(atanh(clamp(measured, -1, 1)) - EQUILIBRATION_SIGMAS / sqrt(pairs - 3))
                   : 0;
}

double equilibration_statistic(const feature_statistics *f) {
  if (f->variance == 0) return 0;
  const double spread = sqrt(f->now * f->before),
               memory =
                   spread > 0 ? spread * least_correlation(f->covariance / spread, f->walkers) : 0,
               drift = f->drift - EQUILIBRATION_SIGMAS * sqrt((f->now + f->before) / f->walkers);
  return fmax(memory / (MOST_MEMORY * f->variance), drift / (MOST_HOT_DRIFT * sqrt(f->variance)));
}

/* The walkers are enough if the test would notice that each has stayed about where it was. */
verdict check_equilibration(double statistic, int walkers, double limit) {
  const feature_statistics frozen = {
      .walkers = walkers, .variance = 1, .now = 1, .before = 1, .covariance = NOTICED_MEMORY};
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
  double total = 0, earlier = 0, missing = 0;
  for (int k = 0; k < TORSION_SECTORS; k++) {
    total += torsion->seen[k];
    earlier += torsion->earlier[k];
  }
  const double weight = total > 0 && total < FEW_SCANNED_WALKERS ? total / fmax(total, earlier) : 1;
  for (int k = 0; k < TORSION_SECTORS; k++) {
    const double seen = fmax(torsion->seen[k], weight < 1 ? weight * torsion->earlier[k] : 0);
    if (seen < EMPTY_SECTOR_SHARE * torsion->expected[k]) missing += torsion->expected[k] - seen;
  }
  const double allowed = MOST_MISSING_SHARE * total + LEAST_MISSING_NOISE +
                         weight * (MISSING_NOISE - LEAST_MISSING_NOISE);
  return verdict_of(missing > allowed, NOTICED_STATE_SHARE * total > allowed);
}

verdict check_recovery(const energy_statistics *cold, const energy_statistics *cooled) {
  if (cold->count == 0 || cooled->count == 0) return VERDICT_UNKNOWN;
  const double spreads = RECOVERY_SPREADS + RECOVERY_SIGMAS / sqrt(cooled->count);
  return verdict_of(cooled->mean - cold->mean > RECOVERY_ENERGY + spreads * cold->spread, 1);
}
