/* Takes the walkers through a protocol. */
#include "base/error.h"
#include "base/numeric.h"
#include "walkers/measure.h"
#include "walkers/protocol.h"

typedef struct epoch {
  protocol *protocol;
  uint32_t number;
  const epoch_hooks *hooks;
} epoch;

static void relax(protocol *p, const thread_batch *b, const move_stage *target) {
  move_stage plain = *target, heated = *target;
  plain.sampled = heated.sampled = -1;
  plain.switching = heated.switching = 0;
  heated.recall = 1;
  heated.heat = log(RELAX_HEATING);
  heated.step *= HEATED_STEP_SHARE;
  heated.length = int_max(SHORTEST_HEATED_MOVE, target->length);
  for (int m = 0; m < p->plan.relax_moves; m++) {
    if (m == p->plan.relax_moves / 2) {
      batch_monitor(b, 0);
      for (int i = b->first_monitored; i < b->end_monitored; i++)
        lag_begin(&p->lags[i], b->ensemble, i);
    }
    batch_move(b, m % 2 ? &plain : &heated, 0);
  }
}

static void observe_hot(const epoch_hooks *hooks, const thread_batch *b) {
  batch_monitor(b, 1);
  for (int i = b->first_monitored; i < b->end_monitored; i++)
    hooks->hot(hooks->context, b->ensemble, i);
}

static void run_stage(const epoch *now, const thread_batch *b, int k) {
  protocol *p = now->protocol;
  const ensemble *e = b->ensemble;
  const epoch_hooks *hooks = now->hooks;
  move_stage stage = protocol_stage(p, k);
  const int last = k == plan_stages(&p->plan), keeps = k == 0 && e->prior->keeps_walkers,
            relaxes = last && p->plan.relax_moves && !hooks->rollout, sampled = stage.sampled;
  const int moves = hooks->rollout ? 1
                    : last         ? p->plan.production_moves
                    : k == 0       ? p->plan.start_moves
                                   : 1;
  if (hooks->carry && k > 0) hooks->carry(hooks->carrier, b, k);
  for (int m = 0; m < moves; m++) {
    stage.switching = k > 0 && m == 0;
    stage.recall = m / (m + 1.0);
    stage.sampled = hooks->rollout || (relaxes && m == 0) ? -1 : sampled;
    stage.weight_limit = k > 0 ? truncation_limit(&p->truncation, k - stage.switching) : INFINITY;
    batch_move(b, &stage, plan_nearest_window(&p->plan, k));
    if (m == 0 && relaxes) relax(p, b, &stage);
    if (keeps && (moves - 1 - m) % (1 + moves / HOT_OBSERVATIONS) == 0) observe_hot(hooks, b);
  }
  if (keeps) batch_keep(b);
  batch_monitor(b, hooks->after != NULL);
  for (int i = b->first_monitored; i < b->end_monitored; i++) {
    if (relaxes) lag_end(&p->lags[i], e, i);
    if (hooks->after) hooks->after(hooks->context, i, k);
    measure_walkers(e, i, p->dudt_offset,
                    p->observed + (k * e->blocks + i) * e->shape.monitored_size);
  }
}

static void run_batch(void *context, const thread_batch *b) {
  const epoch *now = context;
  batch_start(b, now->number);
  for (int k = 0; k <= plan_stages(&now->protocol->plan); k++) run_stage(now, b, k);
}

fesfm_status protocol_run(protocol *p, ensemble *e, uint32_t number, const epoch_hooks *hooks) {
  epoch now = {p, number, hooks};
  const epoch_data data = {p->plan.windows,      p->biases,           p->accumulators,
                           p->truncation.stages, p->truncation.log_z, hooks->drift};
  TRY(ensemble_run(e, &data, run_batch, &now));
  if (!hooks->rollout) truncation_update(&p->truncation, &e->engine->comm);
  return FESFM_OK;
}
