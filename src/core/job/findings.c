#include "job/findings.h"

#include "base/error.h"
#include "base/numeric.h"
#include "tuning/checks.h"
#include "walkers/measure.h"
#include "walkers/torsion_scan.h"

verdict findings_of_lag(const annealer *a, double limit) {
  lag_statistics features[LAG_FEATURES];
  if (a->protocol->plan.relax_moves == 0) return VERDICT_PASS;
  for (int k = 0; k < LAG_FEATURES; k++)
    features[k] = lag_measure(a->protocol->lags, a->ensemble.blocks, k);
  return check_lag(features, LAG_FEATURES, limit);
}

verdict findings_of_equilibration(const equilibration *q, double limit) {
  return q->features ? check_equilibration(q->statistic, q->walkers, limit) : VERDICT_PASS;
}

fesfm_status findings_of_torsions(const annealer *a, verdict *answer, const int **trapped) {
  SCRATCH(scratch);
  const torsion_list *torsions = &a->target.torsions;
  const int count = int_min(torsions->count, MOST_SCANNED_TORSIONS);
  torsion_scan scan = torsion_scan_make(&a->ensemble, protocol_target_bias(a->protocol), &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  *answer = verdict_of(0, count == torsions->count);
  for (int k = 0; k < count && *answer != VERDICT_FAIL; k++) {
    torsion_statistics measured;
    *trapped = torsions->atoms + 4 * k;
    if (torsion_scan_measure(&scan, *trapped, &measured))
      *answer = verdict_worse(*answer, check_torsion(&measured));
  }
  return FESFM_OK;
}

fesfm_status findings_of_walkers(const annealer *a, const surface *known,
                                 const energy_statistics *cold, double limit, model_findings *out) {
  const energy_statistics cooled = measure_cooled(&a->ensemble, known);
  const int *trapped = NULL;
  /* A relaxation makes up for what is cut. */
  out->truncated = a->protocol->plan.relax_moves ? 0 : truncation_share(&a->protocol->truncation);
  out->monitored = ensemble_monitored(&a->ensemble);
  out->lag = findings_of_lag(a, GRAVE_LIMIT);
  out->equilibration = findings_of_equilibration(&a->equilibration, limit);
  out->slow_feature = a->equilibration.culprit;
  out->recovery = cold->count > 0 ? check_recovery(cold, &cooled) : VERDICT_PASS;
  out->excess_energy = cooled.mean - cold->mean;
  out->trapped_advice = a->prior.traits->trapped_advice;
  TRY(findings_of_torsions(a, &out->torsions, &trapped));
  for (int k = 0; k < 2 && trapped; k++)
    out->trapped_bond[k] = (long long)a->target.system->ids[trapped[1 + k]];
  return FESFM_OK;
}
