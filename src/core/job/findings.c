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

fesfm_status findings_of_torsions(const annealer *a, torsion_findings *found) {
  SCRATCH(scratch);
  const torsion_list *torsions = &a->target.torsions;
  const double spent = ensemble_evaluations(&a->ensemble);
  if (spent < found->due) return FESFM_OK;
  torsion_scan scan =
      torsion_scan_make(&a->ensemble, &a->audit, protocol_target_bias(a->protocol), &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  torsion_findings fresh = {VERDICT_PASS};
  watch *guard = a->engine.watch;
  for (int k = 0; k < torsions->count && fresh.answer != VERDICT_FAIL && !watch_poll(guard, 1);
       k++) {
    if (k >= FEW_TORSIONS && scan.evaluations > spent) {
      fresh.answer = VERDICT_UNKNOWN;
      break;
    }
    torsion_statistics measured;
    fresh.trapped = torsions->atoms + 4 * k;
    if (torsion_scan_measure(&scan, fresh.trapped, &measured))
      fresh.answer = verdict_worse(fresh.answer, check_torsion(&measured));
  }
  if (torsions->count > FEW_TORSIONS)
    fresh.due = spent + (fresh.answer == VERDICT_UNKNOWN ? 1 : SCAN_PATIENCE) * scan.evaluations;
  double has_stopped = torsions->count > 0 && watch_has_stopped(guard);
  comm_max(&a->engine.comm, &has_stopped, 1);
  if (has_stopped == 0) *found = fresh;
  else if (!found->trapped) found->answer = VERDICT_UNKNOWN; /* else the last answer stands */
  return FESFM_OK;
}

fesfm_status findings_of_walkers(const annealer *a, const surface *known,
                                 const energy_statistics *cold, double limit,
                                 torsion_findings *torsions, model_findings *out) {
  const energy_statistics cooled = measure_cooled(&a->ensemble, known);
  /* A relaxation makes up for what is cut. */
  out->truncated = a->protocol->plan.relax_moves ? 0 : truncation_share(&a->protocol->truncation);
  out->lag = findings_of_lag(a, GRAVE_LIMIT);
  out->equilibration = findings_of_equilibration(&a->equilibration, limit);
  out->lingers = a->equilibration.pooled_statistic > LINGERING_STATISTIC &&
                 a->equilibration.walkers < FEW_LINGERING_WALKERS;
  out->slow_feature = a->equilibration.culprit;
  out->recovery = cold->count > 0 ? check_recovery(cold, &cooled) : VERDICT_PASS;
  out->excess_energy = cooled.mean - cold->mean;
  out->trapped_advice = a->prior.traits->trapped_advice;
  TRY(findings_of_torsions(a, torsions));
  out->torsions = torsions->answer;
  for (int k = 0; k < 2 && torsions->trapped; k++)
    out->trapped_bond[k] = (long long)a->target.system->ids[torsions->trapped[1 + k]];
  return FESFM_OK;
}
