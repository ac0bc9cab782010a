/* Takes the walkers through a protocol. */
#include "base/error.h"
#include "base/numeric.h"
#include "walkers/measure.h"
#include "walkers/protocol.h"

typedef struct cycle {
  protocol *protocol;
  uint32_t number;
  const cycle_hooks *hooks;
} cycle;

static void relax(protocol *p, const thread_batch *b, const move_stage *target) {
  move_stage plain = *target, heated = *target;
  plain.sampled = heated.sampled = -1;
  plain.switching = heated.switching = 0;
  heated.recall = 1;
  heated.heat = log(RELAX_HEATING);
  heated.step *= HEATED_STEP_SHARE;
  heated.length = int_max(SHORTEST_HEATED_MOVE, target->length);
  for (int m = 0; m < p->plan.relax_moves && !batch_has_stopped(b); m++) {
    if (m == p->plan.relax_moves / 2) {
      batch_monitor(b, 0);
      for (int i = b->first_monitored; i < b->end_monitored; i++)
        lag_begin(&p->lags[i], b->ensemble, i);
    }
    batch_move(b, m % 2 ? &plain : &heated, 0);
  }
}

static void observe(equilibration *q, const thread_batch *b,
                    void (*how)(equilibration *q, const ensemble *e, int block)) {
  if (!q) return;
  batch_monitor(b, 1);
  for (int i = b->first_monitored; i < b->end_monitored; i++) how(q, b->ensemble, i);
}

/* With the weights that the samples of the stage have. */
static void keep_joint_samples(protocol *p, const thread_batch *b, double weight_limit) {
  const ensemble *e = b->ensemble;
  batch_monitor(b, 0);
  for (int i = b->first_monitored; i < b->end_monitored; i++) {
    double top;
    const double sum = measure_weights(e->monitored[i].walkers, e->shape.monitored_size, &top);
    reservoir_take(&p->reservoir, e, i,
                   fmax(0, top + log(sum / e->shape.monitored_size) - weight_limit));
  }
}

/* Copies of a walker go their own ways in a long production, while a light walker stays light. */
static int is_long(const protocol_plan *p) {
  return (double)p->production_moves * p->long_move > EVENED_PRODUCTION * plan_steps(p);
}

static void run_stage(const cycle *now, const thread_batch *b, int k) {
  protocol *p = now->protocol;
  const ensemble *e = b->ensemble;
  const cycle_hooks *hooks = now->hooks;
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
    stage.evens_weights = last && stage.switching && is_long(&p->plan);
    stage.recall = m / (m + 1.0);
    stage.sampled = hooks->rollout || (relaxes && m == 0) ? -1 : sampled;
    stage.weight_limit = k > 0 ? truncation_limit(&p->truncation, k - stage.switching) : INFINITY;
    batch_move(b, &stage, plan_nearest_window(&p->plan, k));
    if (m == 0 && relaxes) relax(p, b, &stage);
    if (batch_has_stopped(b)) return;
    if (last && m > 0 && p->reservoir.capacity) keep_joint_samples(p, b, stage.weight_limit);
    if (keeps && (moves - 1 - m) % (1 + moves / HOT_OBSERVATIONS) == 0)
      observe(hooks->hot, b, equilibration_observe);
    if (last && m == 0) observe(hooks->cold, b, equilibration_mark);
  }
  if (last) observe(hooks->cold, b, equilibration_observe);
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
  const cycle *now = context;
  batch_start(b, now->number);
  for (int k = 0; k <= plan_stages(&now->protocol->plan) && !batch_has_stopped(b); k++)
    run_stage(now, b, k);
}

fesfm_status protocol_run(protocol *p, ensemble *e, uint32_t number, const cycle_hooks *hooks) {
  cycle now = {p, number, hooks};
  const cycle_data data = {p->plan.windows,      p->biases,           p->accumulators,
                           p->truncation.stages, p->truncation.log_z, hooks->drift};
  TRY(ensemble_run(e, &data, run_batch, &now));
  if (hooks->rollout) return ensemble_require_whole(e);
  if (!e->was_stopped) truncation_update(&p->truncation, &e->engine->comm);
  return FESFM_OK;
}
