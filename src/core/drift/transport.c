/* Plans the steps by which the drift moves the walkers. kernel/transport.h takes them. */
#include "base/error.h"
#include "base/numeric.h"
#include "drift/warmup.h"

enum { MOST_BY_DISTANCES = 24 };

fesfm_status warmup_init(warmup *w, protocol *p, ensemble *c) {
  const problem *task = c->problem;
  const int turns_freely = task->symmetry.turns == (task->plan.box.dimension == 3 ? 3 : 1);
  const int equivariant = task->plan.prior.align != ALIGN_NONE && turns_freely &&
                          task->plan.pinned[0] && task->plan.atoms <= MOST_BY_DISTANCES;
  w->protocol = p;
  w->ensemble = c;
  w->freedom = system_freedom(task->system, task->plan.pinned);
  w->spreading = NEW(&w->memory, double, protocol_stages(p) + 1);
  for (int k = 0; k < DRIFTS; k++)
    w->drifts[k] = drift_make(task->cv, equivariant, task->plan.pinned, &w->memory);
  return w->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

void warmup_free(warmup *w) {
  arena_free(&w->memory);
  *w = (warmup){0};
}

static void transport(const void *context, const thread_batch *s, int stage) {
  const warmup *w = context;
  const problem *task = w->ensemble->problem;
  int window = 0;
  const double dp = 1.0 / protocol_stages(w->protocol);
  transport_step step = {.from = protocol_stage(w->protocol, stage - 1, &window),
                         .to = protocol_stage(w->protocol, stage, &window),
                         .progress = (stage - 0.5) * dp,
                         .dp = dp,
                         .log_q = -dp * (w->spreading[stage - 1] + w->spreading[stage]) / 2,
                         .freedom = w->freedom};
  /* By default h is far below the limit of stability, yet large beside the step's own error
   * in b. */
  step.h = task->options.epsilon > 0
               ? fmax(task->options.epsilon * (step.to.t - step.from.t) / square(task->unit), 1e-7)
               : square(fmin(step.from.step, step.to.step)) * clamp(dp, 0.005, 0.2);
  batch_transport(s, &step);
}

fesfm_status warmup_anneal(const warmup *w, uint32_t number, epoch_hooks hooks) {
  SCRATCH(scratch);
  const drift_layout packed = drift_pack(&w->drifts[DRIFT_BIASED], &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  hooks.drift = &packed;
  hooks.carrier = w;
  hooks.carry = transport;
  return protocol_run(w->protocol, w->ensemble, number, &hooks);
}
