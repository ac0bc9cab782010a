/* A plan, its biases, and the samples of all cycles that followed it. A protocol never changes
 * under its walkers, so its cycles draw from one distribution and its weights are exact: they are
 * Jarzynski's, as in annealed importance sampling (Neal 2001). */
#ifndef FESFM_WALKERS_PROTOCOL_H
#define FESFM_WALKERS_PROTOCOL_H

#include "walkers/equilibration.h"
#include "walkers/lag.h"
#include "walkers/plan.h"
#include "walkers/reservoir.h"
#include "walkers/truncation.h"

typedef struct protocol {
  arena memory;
  protocol_plan plan;
  int marginals;
  cv_field biases[MAX_WINDOWS * MAX_MARGINALS]; /* see protocol_fields */
  bias_shares shares;
  int accumulator_count; /* of this rank, at each window */
  accumulator accumulators[MAX_WINDOWS][MAX_POPULATIONS];
  struct reservoir reservoir;
  window_fes kept[MAX_MARGINALS][MAX_WINDOWS]; /* what earlier protocols have found; see kept.h */
  int has_kept;
  struct truncation truncation;
  lag_sums lags[MAX_POPULATIONS];
  walker_statistics *observed; /* in the last cycle, by stage and monitored walker */
  double dudt_offset;
} protocol;

/* Those of a window, one for each marginal. */
static inline cv_field *protocol_fields(const protocol *p, int window) {
  return (cv_field *)&p->biases[window * p->marginals];
}
static inline joint_bias protocol_target_bias(const protocol *p) {
  return (joint_bias){p->marginals, protocol_fields(p, p->plan.windows - 1), &p->shares};
}

/* `biases` has MAX_WINDOWS for each marginal. They flatten the surfaces `known`, unless that is
 * NULL. The multiplicities are as from joint_bias_multiplicities. Free `*out` after a failure too.
 */
fesfm_status protocol_create(const ensemble *e, const protocol_plan *plan, const bias_plan *biases,
                             const surface *known, const double *multiplicities, protocol **out);
/* Makes the arrays of a protocol that has its plan and its grids. */
fesfm_status protocol_furnish(protocol *p, const ensemble *e);
/* Multiplies its stages and its moves at t = 0. The windows stay, and so do their samples. */
fesfm_status protocol_refine(protocol *p, const ensemble *e, int factor);
void protocol_free(protocol *p);
move_stage protocol_stage(const protocol *p, int stage);

/* Gives all ranks what each has seen of the monitored walkers. */
void protocol_share(protocol *p, const ensemble *e);
/* After that. `known` is the estimate of a marginal from its samples, and `flattens` says whether
 * the biases were meant to flatten it. Sets all but the error and the scatter of Z; the stages are
 * made in `memory`. */
fesfm_status protocol_measure(const protocol *p, const ensemble *e, int marginal,
                              const surface *known, int flattens, arena *memory,
                              round_statistics *out);

/* Who else takes part in a cycle, on the thread of a batch. Each may be NULL. */
typedef struct cycle_hooks {
  void *context;
  struct equilibration *hot; /* sees the hot walkers now and then */
  struct equilibration *cold; /* sees the walkers at both ends of the production */
  void (*after)(void *context, int block, int stage); /* after the moves of a stage */
  int rollout; /* no production and no samples */
  const drift_layout *drift;
  const void *carrier;
  void (*carry)(const void *carrier, const thread_batch *b,
                int stage); /* by it, before each switch */
} cycle_hooks;
fesfm_status protocol_run(protocol *p, ensemble *e, uint32_t number, const cycle_hooks *hooks);

#endif
