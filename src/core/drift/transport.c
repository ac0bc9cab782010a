/* Plans the steps by which the drift moves the walkers. kernel/transport.h takes them. */
#include "base/error.h"
#include "base/numeric.h"
#include "drift/warmup.h"

fesfm_status warmup_init(warmup *w, protocol *p, ensemble *e, double epsilon) {
  const move_plan *plan = &e->engine->plan;
  const int equivariant = plan->prior.align != ALIGN_NONE &&
                          symmetry_turns_freely(&e->target->symmetry, plan->box.dimension) &&
                          plan->pinned[0] && plan->atoms <= MOST_EQUIVARIANT_ATOMS;
  w->epsilon = epsilon;
  w->protocol = p;
  w->ensemble = e;
  w->freedom = system_freedom(e->target->system, plan->pinned);
  w->spreading = NEW(&w->memory, double, plan_stages(&p->plan) + 1);
  for (int k = 0; k < DRIFTS; k++)
    w->drifts[k] = drift_make(e->target->cv, equivariant, plan->pinned, &w->memory);
  return w->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

void warmup_free(warmup *w) {
  arena_free(&w->memory);
  *w = (warmup){0};
}

static void transport(const void *context, const thread_batch *b, int stage) {
  const warmup *w = context;
  const double unit = w->ensemble->target->system->unit;
  const double dp = 1.0 / plan_stages(&w->protocol->plan);
  transport_step step = {.from = protocol_stage(w->protocol, stage - 1),
                         .to = protocol_stage(w->protocol, stage),
                         .progress = (stage - 0.5) * dp,
                         .dp = dp,
                         .log_q = -dp * (w->spreading[stage - 1] + w->spreading[stage]) / 2,
                         .freedom = w->freedom};
  step.h = w->epsilon > 0
               ? fmax(w->epsilon * (step.to.t - step.from.t) / square(unit), LEAST_DIFFUSION)
               : square(fmin(step.from.step, step.to.step)) *
                     clamp(dp, LEAST_DIFFUSION_SHARE, MOST_DIFFUSION_SHARE);
  batch_transport(b, &step);
}

fesfm_status warmup_anneal(const warmup *w, uint32_t number, cycle_hooks hooks) {
  SCRATCH(scratch);
  const drift_layout packed = drift_pack(&w->drifts[DRIFT_BIASED], &scratch);
  if (scratch.failed) return OUT_OF_MEMORY();
  hooks.drift = &packed;
  hooks.carrier = w;
  hooks.carry = transport;
  return protocol_run(w->protocol, w->ensemble, number, &hooks);
}
