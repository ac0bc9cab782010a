#include "drift/buffer.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

fesfm_status buffer_init(buffer *b, warmup *w, arena *memory) {
  const int stages = plan_stages(&w->protocol->plan),
            every = (stages + MOST_ROLLOUT_STAGES - 1) / MOST_ROLLOUT_STAGES;
  *b = (buffer){.owner = w,
                .stages = stages / every + 1,
                .every = every,
                .taken = w->ensemble->shape.monitored_size};
  b->across = b->taken * w->ensemble->blocks;
  const size_t samples = (size_t)b->stages * b->across,
               numbers = samples * 3 * w->ensemble->engine->plan.atoms;
  if (numbers > (size_t)MOST_ROLLOUT_NUMBERS)
    return FAIL(FESFM_BAD_INPUT, "The warm-up would take %.0f GB for this many atoms. Leave it out",
                24e-9 * (double)numbers);
  const force_engine *engine = w->ensemble->engine;
  for (int i = 0; i < w->ensemble->blocks; i++)
    b->works[i] = arena_alloc(memory, 1, engine->kernels->workspace(&engine->plan));
  b->x = NEW(memory, double, numbers);
  for (int k = 0; k < DRIFTS; k++) {
    b->gradients[k] = NEW(memory, double, numbers);
    b->energies[k] = NEW(memory, double, samples);
    b->rates[k] = NEW(memory, double, samples);
    b->cumulative[k] = NEW(memory, double, samples);
    b->offsets[k] = NEW(memory, double, b->stages);
  }
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}

/* dU/dp is the difference between the stages on either side. */
static void gather(void *context, int index, int stage) {
  const buffer *b = context;
  if (stage % b->every) return;
  const force_engine *engine = b->owner->ensemble->engine;
  const monitored_walkers *group = &b->owner->ensemble->monitored[index];
  const size_t n = 3 * (size_t)engine->plan.atoms,
               first = (size_t)(stage / b->every) * b->across + (size_t)index * b->taken;
  const int last = plan_stages(&b->owner->protocol->plan),
            stages[3] = {stage, int_max(stage - 1, 0), int_min(stage + 1, last)};
  memcpy(b->x + first * n, group->x, sizeof(double) * b->taken * n);
  for (int kind = 0; kind < DRIFTS; kind++) {
    double around[3][MOST_MONITORED], *gradients = b->gradients[kind] + first * n;
    for (int k = 0; k < 3; k++) {
      move_stage s = protocol_stage(b->owner->protocol, stages[k]);
      if (kind == DRIFT_PLAIN) s.bias[0] = s.bias[1] = NULL;
      engine->kernels->potential(&engine->plan, &s, b->taken, group->x, around[k],
                                 k ? NULL : gradients, b->works[index]);
    }
    for (int i = 0; i < b->taken; i++) {
      system_project(b->owner->ensemble->target->system, engine->plan.pinned, gradients + i * n);
      b->energies[kind][first + i] = around[0][i];
      b->rates[kind][first + i] =
          isfinite(group->walkers[i].log_weight)
              ? (around[2][i] - around[1][i]) * last / (stages[2] - stages[1])
              : NAN;
    }
  }
}

/* The weights of the plain path undo the bias. Those of the walkers are nearly equal. */
static void weigh(const buffer *b, int kind, int stage, int sets_offset) {
  double total = 0, mean = 0;
  for (size_t i = (size_t)stage * b->across; i < (size_t)(stage + 1) * b->across; i++) {
    const double weight = exp(b->energies[DRIFT_BIASED][i] - b->energies[kind][i]);
    if (isfinite(weight * b->rates[kind][i])) {
      total += weight;
      mean += weight * b->rates[kind][i];
    }
    b->cumulative[kind][i] = total;
  }
  if (sets_offset && total > 0) b->offsets[kind][stage] = -mean / total;
}

fesfm_status buffer_fill(buffer *b, uint32_t pass) {
  const warmup *w = b->owner;
  const cycle_hooks hooks = {b, .after = gather, .rollout = 1};
  const uint32_t number = UINT32_MAX - 1 - pass;
  TRY(pass ? warmup_anneal(w, number, hooks)
           : protocol_run(w->protocol, w->ensemble, number, &hooks));
  const size_t size = sizeof(double) * (size_t)b->taken,
               n = 3 * (size_t)w->ensemble->engine->plan.atoms;
  ensemble_share(w->ensemble, b->x, size * n, b->stages);
  for (int kind = 0; kind < DRIFTS; kind++) {
    ensemble_share(w->ensemble, b->gradients[kind], size * n, b->stages);
    ensemble_share(w->ensemble, b->energies[kind], size, b->stages);
    ensemble_share(w->ensemble, b->rates[kind], size, b->stages);
  }
  for (int k = 0; k < DRIFTS * b->stages; k++) weigh(b, k % DRIFTS, k / DRIFTS, pass == 0);
  return FESFM_OK;
}

int buffer_draw(const buffer *b, int kind, int stage, random_stream *stream, nets_sample *sample) {
  const size_t n = 3 * (size_t)b->owner->ensemble->engine->plan.atoms;
  size_t low = (size_t)stage * b->across, high = low + b->across - 1;
  const double aim = random_uniform(stream) * b->cumulative[kind][high];
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (b->cumulative[kind][middle] < aim) low = middle + 1;
    else high = middle;
  }
  *sample = (nets_sample){b->x + low * n, b->gradients[kind] + low * n,
                          plan_progress(&b->owner->protocol->plan, stage * b->every),
                          b->rates[kind][low] + b->offsets[kind][stage]};
  return aim > 0;
}
