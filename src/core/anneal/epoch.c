/* Takes the walkers through a protocol. */
#include "anneal/protocol.h"
#include "base/error.h"
#include "base/numeric.h"

/* A stage is reweighted to the nearest knot, if that is close. The end knots take only their own
 * stage: a potential vanishes there, and weights towards a wider ensemble have no
 * finite variance. */
move_stage protocol_stage(const protocol *p, int stage, int *knot) {
  const int before = stage / p->substeps, rest = stage % p->substeps,
            later = 2 * rest > p->substeps;
  const int at_end = stage == 0 || stage == protocol_stages(p);
  move_stage s = {.t = path_time(&p->path, protocol_progress(p, stage)),
                  .blend = (double)rest / p->substeps,
                  .step = p->steps[before],
                  .length = at_end ? p->long_move : p->short_move,
                  .bias = {&p->biases[before], rest ? &p->biases[before + 1] : NULL},
                  .record = later};
  *knot = before + later;
  s.record_t = protocol_knot_time(p, *knot);
  if (rest == 0) return s;
  s.step = exp(mix(log(s.step), log(p->steps[before + 1]), s.blend));
  if (*knot == 0 || *knot == p->knots - 1 ||
      fabs(later - s.blend) * p->length / (p->knots - 1) > 0.75)
    s.record = -1;
  return s;
}

typedef struct epoch {
  protocol *protocol;
  uint32_t number;
  const epoch_hooks *hooks;
} epoch;

static void relax(protocol *p, const squad *s, const move_stage *target) {
  move_stage plain = *target, heated = *target;
  plain.record = heated.record = -1;
  plain.switching = heated.switching = 0;
  heated.recall = 1;
  heated.heat = log(10);
  heated.step *= 0.7;
  heated.length = int_max(64, target->length);
  for (int m = 0; m < p->relax_moves; m++) {
    if (m == p->relax_moves / 2) {
      squad_show(s, 0);
      for (int i = s->first_witness; i < s->end_witness; i++) lag_begin(&p->lags[i], s->crowd, i);
    }
    squad_move(s, m % 2 ? &plain : &heated, 0);
  }
}

static void observe_hot(const epoch_hooks *hooks, const squad *s) {
  squad_show(s, 1);
  for (int i = s->first_witness; i < s->end_witness; i++) hooks->hot(hooks->context, s->crowd, i);
}

static void run_stage(const epoch *e, const squad *s, int k) {
  protocol *p = e->protocol;
  const crowd *c = s->crowd;
  const epoch_hooks *hooks = e->hooks;
  int knot = 0;
  move_stage stage = protocol_stage(p, k, &knot);
  const int last = k == protocol_stages(p), hot = k == 0 && crowd_is_hot(c),
            relaxes = last && p->relax_moves && !hooks->rehearsal, record = stage.record;
  const int moves = hooks->rehearsal ? 1 : last ? p->hold_moves : k == 0 ? p->start_moves : 1;
  if (hooks->carry && k > 0) hooks->carry(hooks->carrier, s, k);
  for (int m = 0; m < moves; m++) {
    stage.switching = k > 0 && m == 0;
    stage.recall = m / (m + 1.0);
    stage.record = hooks->rehearsal || (relaxes && m == 0) ? -1 : record;
    stage.ceiling = k > 0 ? ceiling_at(&p->ceiling, k - stage.switching) : INFINITY;
    squad_move(s, &stage, knot);
    if (m == 0 && relaxes) relax(p, s, &stage);
    if (hot && (moves - 1 - m) % (1 + moves / 8) == 0) observe_hot(hooks, s);
  }
  if (hot) squad_keep(s);
  squad_show(s, hooks->after != NULL);
  for (int i = s->first_witness; i < s->end_witness; i++) {
    if (relaxes) lag_end(&p->lags[i], c, i);
    if (hooks->after) hooks->after(hooks->context, i, k);
    glimpse_take(c, i, p->gap_offset, p->glimpses + (k * c->count + i) * c->watched);
  }
}

static void run_squad(void *context, const squad *s) {
  const epoch *e = context;
  squad_start(s, e->number);
  for (int k = 0; k <= protocol_stages(e->protocol); k++) run_stage(e, s, k);
}

fesfm_status protocol_run(protocol *p, crowd *c, uint32_t number, const epoch_hooks *hooks) {
  epoch e = {p, number, hooks};
  const herd_course course = {p->knots,          p->biases,        p->tallies,
                              p->ceiling.stages, p->ceiling.log_z, hooks->drift};
  TRY(crowd_run(c, &course, run_squad, &e));
  if (!hooks->rehearsal) ceiling_update(&p->ceiling, &c->problem->team);
  return FESFM_OK;
}

void protocol_share(protocol *p, const crowd *c) {
  crowd_share_witnesses(c, 1);
  crowd_share(c, p->glimpses, (size_t)c->watched * sizeof(glimpse), protocol_stages(p) + 1);
  crowd_share(c, p->lags, sizeof(lag_sums), 1);
}
