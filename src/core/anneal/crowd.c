#include "anneal/crowd.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

/* One thread of a device weighs a whole population. */
enum { LARGEST_ON_DEVICE = 64 };

static int divide_up(int a, int b) { return (a + b - 1) / b; }

static size_t witness_bytes(const crowd *c) {
  return sizeof(double) * 3 * (size_t)c->problem->plan.atoms * (size_t)c->watched;
}

/* A batched population fills the widest vector. With the caller's engine every walker costs its own
 * time, and a large system needs that for long walks. */
static int default_share(const problem *p, int populations, int device_walkers) {
  const int atoms = p->plan.atoms;
  if (!p->plan.target) return int_max(device_walkers, 16 * populations);
  return atoms < 32 ? 4 * populations : atoms < 128 ? populations : divide_up(8, p->team.members);
}

static void lay_out(crowd *c, int device_walkers) {
  const problem *p = c->problem;
  const int members = p->team.members, threads = p->plan.target ? 1 : p->options.threads;
  int own = int_max(divide_up(MAX_POPULATIONS, members), int_min(threads, MAX_POPULATIONS));
  const int share = p->options.walkers ? divide_up(p->options.walkers, members)
                                       : default_share(p, own, device_walkers);
  own = int_max(1, int_min(own, share));
  if (p->device) own = int_max(own, divide_up(share, LARGEST_ON_DEVICE));
  c->total = own * members;
  c->size = divide_up(share, own);
  c->count = int_min(c->total, MAX_POPULATIONS);
  c->watched = int_min(c->size, MOST_WATCHED);
  const int first = own * p->team.member;
  c->shape = (herd_shape){
      first, own, c->size, int_max(0, int_min(own, c->count - first)), c->watched, p->options.seed};
  c->squads = c->kind->one_squad ? 1 : own;
  c->threads = int_min(threads, c->squads);
}

static fesfm_status device_target(void *context, const double *x, double *energy,
                                  double *gradient) {
  const crowd *c = context;
  return c->kind->target(c->herd, x, energy, gradient);
}

static fesfm_status check_device(crowd *c, const char *name) {
  const fesfm_status status = engine_compare(c->problem, device_target, c);
  if (status == FESFM_BAD_SYSTEM)
    return FAIL(FESFM_DEVICE_ERROR,
                "Engine kokkos (%s) does not reproduce this force field, though engine batched "
                "does: %s. This build is faulty. Use engine batched",
                name, fesfm_last_error());
  TRY(status);
  problem_log(c->problem, "engine kokkos (%s): it covers every style and reproduces the forces",
              name);
  return FESFM_OK;
}

fesfm_status crowd_init(crowd *c, problem *p, const fesfm_prior *prior) {
  char name[128] = "";
  int device_walkers = 0;
  c->problem = p;
  c->kind = p->device ? p->device : &herd_host;
  if (p->device) TRY(p->device->start_up(p->options.threads, name, sizeof name, &device_walkers));
  lay_out(c, device_walkers);
  const double numbers = 3.0 * c->shape.count * c->size * p->plan.atoms;
  if (numbers > 1e9 && !p->device)
    return FAIL(FESFM_BAD_INPUT, "%d walkers of %d atoms would take %.0f GB. Use fewer walkers",
                c->shape.count * c->size, p->plan.atoms, 24e-9 * numbers);
  TRY(prior->kind->prepare(prior, p));
  TRY(engine_nest_steps(p));
  TRY(c->kind->create(&p->plan, p->engine, &c->shape, p->system->x, &c->herd));
  if (p->device) TRY(check_device(c, name));

  const size_t n = witness_bytes(c) / sizeof(double);
  c->states = NEW(&c->memory, population_state, c->shape.count);
  const witness all = {NEW(&c->memory, double, (c->count * n)),
                       NEW(&c->memory, double, (c->count * n)),
                       NEW(&c->memory, walker, c->count * c->watched)};
  if (c->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < c->count; i++)
    c->witnesses[i] = (witness){all.x + i * n, all.hot_x + i * n, all.walkers + i * c->watched};
  return FESFM_OK;
}

void crowd_free(crowd *c) {
  if (c->herd) c->kind->destroy(c->herd);
  arena_free(&c->memory);
}

static squad squad_of(crowd *c, int index) {
  const int end = c->kind->one_squad ? c->shape.shown : int_min(index + 1, c->shape.shown);
  return (squad){c, index, c->shape.first + index, c->shape.first + end};
}

static fesfm_status take_stock(crowd *c) {
  const problem *p = c->problem;
  double tops[MAX_POPULATIONS + 1], *depth = &tops[c->count]; /* each log Z; then the lowest -U1 */
  for (int i = 0; i <= c->count; i++) tops[i] = -1e100;
  c->sample_size = 0;
  for (int i = 0; i < c->shape.count; i++) c->sample_size += c->states[i].sample_size;
  for (int i = 0, own = c->shape.first; i < c->shape.shown; i++, own++) {
    tops[own] = fmax(tops[own], c->states[i].log_z);
    for (int w = 0; w < c->watched; w++)
      *depth = fmax(*depth, -c->witnesses[own].walkers[w].target);
  }
  team_sum(&p->team, &c->sample_size, 1);
  team_max(&p->team, tops, (size_t)c->count + 1);
  c->z_scatter = square(gsl_stats_mad(tops, 1, (size_t)c->count, (double[MAX_POPULATIONS]){0}));
  if (-*depth < fmin(p->start_energy, 0) - 3e3 * (p->plan.atoms + 3))
    return FAIL(FESFM_BAD_SYSTEM,
                "The potential overflows: a walker has fallen from %.3g kT to %.3g kT. Lower Thigh "
                "or sigma, or give the potential a bottom, such as a repulsive core",
                p->start_energy, -*depth);
  return FESFM_OK;
}

static void run_squad(crowd *c, int index, void (*task)(void *context, const squad *s),
                      void *context) {
  const squad s = squad_of(c, index);
  task(context, &s);
  squad_show(&s, 1);
}

fesfm_status crowd_run(crowd *c, const herd_course *course,
                       void (*task)(void *context, const squad *s), void *context) {
  TRY(c->kind->open(c->herd, course));
  if (c->threads == 1) { /* outside any team of threads, so that the forces may start their own */
    for (int i = 0; i < c->squads; i++) run_squad(c, i, task, context);
  } else {
#pragma omp parallel for schedule(dynamic) num_threads(c->threads)
    for (int i = 0; i < c->squads; i++) run_squad(c, i, task, context);
  }
  TRY(c->kind->close(c->herd, c->states));
  return take_stock(c);
}

void squad_start(const squad *s, uint32_t epoch) {
  s->crowd->kind->start(s->crowd->herd, s->index, epoch);
}

void squad_move(const squad *s, const move_stage *stage, int knot) {
  s->crowd->kind->move(s->crowd->herd, s->index, stage, knot);
  if (s->index == 0) s->crowd->steps += stage->length + 1;
}

void squad_transport(const squad *s, const transport_step *step) {
  s->crowd->kind->transport(s->crowd->herd, s->index, step);
  if (s->index == 0) s->crowd->steps += 2;
}

void squad_keep(const squad *s) {
  const crowd *c = s->crowd;
  c->kind->keep(c->herd, s->index);
  squad_show(s, 1);
  for (int i = s->first_witness; i < s->end_witness; i++)
    memcpy(c->witnesses[i].hot_x, c->witnesses[i].x, witness_bytes(c));
}

void squad_show(const squad *s, int with_x) {
  crowd *c = s->crowd;
  if (s->first_witness < s->end_witness)
    c->kind->show(c->herd, s->index, with_x, c->witnesses + c->shape.first);
}

void crowd_share(const crowd *c, void *data, size_t size, int rows) {
  if (c->problem->team.members == 1) return;
  for (int item = 0; item < rows * c->count; item++) {
    const int own = item % c->count - c->shape.first;
    if (own < 0 || own >= c->shape.shown) memset((char *)data + item * size, 0, size);
  }
  team_merge(&c->problem->team, data, size * (size_t)rows * (size_t)c->count);
}

void crowd_share_witnesses(const crowd *c, int with_x) {
  crowd_share(c, c->witnesses->walkers, (size_t)c->watched * sizeof(walker), 1);
  if (with_x) crowd_share(c, c->witnesses->x, witness_bytes(c), 1);
  if (with_x && crowd_is_hot(c)) crowd_share(c, c->witnesses->hot_x, witness_bytes(c), 1);
}
