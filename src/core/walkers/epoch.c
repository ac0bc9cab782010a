/* Takes the walkers through a protocol. */
#include "base/error.h"
#include "base/numeric.h"
#include "walkers/protocol.h"

/* A stage is reweighted to the nearest window, if that is close. The end windows take only their
 * own stage: a potential vanishes there, and weights towards a wider ensemble have no finite
 * variance. */
move_stage protocol_stage(const protocol *p, int stage, int *window) {
  const int before = stage / p->substeps, rest = stage % p->substeps,
            later = 2 * rest > p->substeps;
  const int at_end = stage == 0 || stage == protocol_stages(p);
  move_stage s = {.t = path_time(&p->path, protocol_progress(p, stage)),
                  .blend = (double)rest / p->substeps,
                  .step = p->steps[before],
                  .length = at_end ? p->long_move : p->short_move,
                  .bias = {&p->biases[before], rest ? &p->biases[before + 1] : NULL},
                  .sampled = later};
  *window = before + later;
  s.sample_t = protocol_window_time(p, *window);
  if (rest == 0) return s;
  s.step = exp(mix(log(s.step), log(p->steps[before + 1]), s.blend));
  if (*window == 0 || *window == p->windows - 1 ||
      fabs(later - s.blend) * p->length / (p->windows - 1) > 0.75)
    s.sampled = -1;
  return s;
}

typedef struct epoch {
  protocol *protocol;
  uint32_t number;
  const epoch_hooks *hooks;
} epoch;

static void relax(protocol *p, const thread_batch *s, const move_stage *target) {
  move_stage plain = *target, heated = *target;
  plain.sampled = heated.sampled = -1;
  plain.switching = heated.switching = 0;
  heated.recall = 1;
  heated.heat = log(10);
  heated.step *= 0.7;
  heated.length = int_max(64, target->length);
  for (int m = 0; m < p->relax_moves; m++) {
    if (m == p->relax_moves / 2) {
      batch_monitor(s, 0);
      for (int i = s->first_monitored; i < s->end_monitored; i++)
        lag_begin(&p->lags[i], s->ensemble, i);
    }
    batch_move(s, m % 2 ? &plain : &heated, 0);
  }
}

static void observe_hot(const epoch_hooks *hooks, const thread_batch *s) {
  batch_monitor(s, 1);
  for (int i = s->first_monitored; i < s->end_monitored; i++)
    hooks->hot(hooks->context, s->ensemble, i);
}

static void run_stage(const epoch *e, const thread_batch *s, int k) {
  protocol *p = e->protocol;
  const ensemble *c = s->ensemble;
  const epoch_hooks *hooks = e->hooks;
  int window = 0;
  move_stage stage = protocol_stage(p, k, &window);
  const int last = k == protocol_stages(p), hot = k == 0 && ensemble_is_hot(c),
            relaxes = last && p->relax_moves && !hooks->rollout, sampled = stage.sampled;
  const int moves = hooks->rollout ? 1 : last ? p->production_moves : k == 0 ? p->start_moves : 1;
  if (hooks->carry && k > 0) hooks->carry(hooks->carrier, s, k);
  for (int m = 0; m < moves; m++) {
    stage.switching = k > 0 && m == 0;
    stage.recall = m / (m + 1.0);
    stage.sampled = hooks->rollout || (relaxes && m == 0) ? -1 : sampled;
    stage.weight_limit = k > 0 ? truncation_limit(&p->truncation, k - stage.switching) : INFINITY;
    batch_move(s, &stage, window);
    if (m == 0 && relaxes) relax(p, s, &stage);
    if (hot && (moves - 1 - m) % (1 + moves / 8) == 0) observe_hot(hooks, s);
  }
  if (hot) batch_keep(s);
  batch_monitor(s, hooks->after != NULL);
  for (int i = s->first_monitored; i < s->end_monitored; i++) {
    if (relaxes) lag_end(&p->lags[i], c, i);
    if (hooks->after) hooks->after(hooks->context, i, k);
    walker_statistics_take(c, i, p->dudt_offset,
                           p->observed + (k * c->count + i) * c->monitored_size);
  }
}

static void run_batch(void *context, const thread_batch *s) {
  const epoch *e = context;
  batch_start(s, e->number);
  for (int k = 0; k <= protocol_stages(e->protocol); k++) run_stage(e, s, k);
}

fesfm_status protocol_run(protocol *p, ensemble *c, uint32_t number, const epoch_hooks *hooks) {
  epoch e = {p, number, hooks};
  const epoch_data course = {p->windows,           p->biases,           p->accumulators,
                             p->truncation.stages, p->truncation.log_z, hooks->drift};
  TRY(ensemble_run(c, &course, run_batch, &e));
  if (!hooks->rollout) truncation_update(&p->truncation, &c->problem->comm);
  return FESFM_OK;
}

void protocol_share(protocol *p, const ensemble *c) {
  ensemble_share_monitored(c, 1);
  ensemble_share(c, p->observed, (size_t)c->monitored_size * sizeof(walker_statistics),
                 protocol_stages(p) + 1);
  ensemble_share(c, p->lags, sizeof(lag_sums), 1);
}
