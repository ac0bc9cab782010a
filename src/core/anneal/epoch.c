/* Takes the walkers through a protocol. */
#include "anneal/protocol.h"
#include "base/numeric.h"

/* A stage is reweighted to the nearest knot, if that is close. The end knots take only their own
 * stage: a potential vanishes there, and weights towards a wider ensemble have no finite variance.
 */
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
  s.record_t = path_time(&p->path, protocol_progress(p, *knot * p->substeps));
  if (rest == 0) return s;
  s.step = exp(mix(log(s.step), log(p->steps[before + 1]), s.blend));
  if (*knot == 0 || *knot == p->knots - 1 ||
      fabs(later - s.blend) * p->length / (p->knots - 1) > 0.75)
    s.record = -1;
  return s;
}

typedef struct epoch {
  protocol *protocol;
  crowd *crowd;
  uint32_t number;
  const epoch_hooks *hooks;
} epoch;

static void relax(const protocol *p, const crowd *c, population *group, const move_stage *target,
                  lag_sums *lag) {
  move_stage plain = *target, heated = *target;
  plain.record = heated.record = -1;
  plain.switching = heated.switching = 0;
  heated.heat = log(10);
  heated.step *= 0.7;
  heated.length = int_max(64, target->length);
  for (int m = 0; m < p->relax_moves; m++) {
    if (m == p->relax_moves / 2) lag_begin(lag, c, group);
    population_move(c, group, m % 2 ? &plain : &heated, NULL);
  }
}

static void run_population(void *context, int index) {
  const epoch *e = context;
  protocol *p = e->protocol;
  const crowd *c = e->crowd;
  const epoch_hooks *hooks = e->hooks;
  population *group = &e->crowd->populations[index];
  population_start(c, group, e->number);
  double log_z = 0;
  for (int k = 0, last = protocol_stages(p); k <= last; k++) {
    int knot = 0;
    move_stage stage = protocol_stage(p, k, &knot);
    const int moves = hooks->rehearsal ? 1
                      : k == last      ? p->hold_moves
                      : k == 0         ? p->start_moves
                                       : 1;
    const int hot = k == 0 && crowd_is_hot(c),
              relaxes = k == last && p->relax_moves && !hooks->rehearsal, record = stage.record;
    if (hooks->before && k > 0) hooks->before(hooks->context, index, k);
    for (int m = 0; m < moves; m++) {
      stage.switching = k > 0 && m == 0;
      stage.record = hooks->rehearsal || (relaxes && m == 0) ? -1 : record;
      stage.discount = k > 0 ? ceiling_excess(&p->ceiling, k - stage.switching, log_z) : 0;
      population_move(c, group, &stage, &p->tallies[knot][index]);
      if (m == 0) log_z = p->ceiling.log_z[k * c->count + index] = population_log_z(group);
      if (m == 0 && relaxes) relax(p, c, group, &stage, &p->lags[index]);
      if (hot && (moves - 1 - m) % (1 + moves / 8) == 0) hooks->hot(hooks->context, c, index);
    }
    if (relaxes) lag_end(&p->lags[index], c, group);
    if (hooks->after) hooks->after(hooks->context, index, k);
    if (hot) population_keep(c, group);
    glimpse_take(c, group, p->gap_offset, p->glimpses + (k * c->count + index) * glimpse_count(c));
  }
}

void protocol_run(protocol *p, crowd *c, uint32_t number, const epoch_hooks *hooks) {
  epoch e = {p, c, number, hooks};
  crowd_each(c, run_population, &e);
  if (!hooks->rehearsal) ceiling_update(&p->ceiling);
}
