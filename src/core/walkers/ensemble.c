#include "walkers/ensemble.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

/* One thread of a device weighs a whole population. */
enum { LARGEST_ON_DEVICE = 64 };

static int divide_up(int a, int b) { return (a + b - 1) / b; }

static size_t monitored_bytes(const ensemble *c) {
  return sizeof(double) * 3 * (size_t)c->problem->plan.atoms * (size_t)c->monitored_size;
}

/* A batched population fills the widest vector. With the caller's engine every walker costs its own
 * time, and a large system needs that for long walks. */
static int default_share(const problem *p, int populations, int device_walkers) {
  const int atoms = p->plan.atoms;
  if (!p->plan.target) return int_max(device_walkers, 16 * populations);
  return atoms < 32 ? 4 * populations : atoms < 128 ? populations : divide_up(8, p->comm.ranks);
}

static void lay_out(ensemble *c, int device_walkers) {
  const problem *p = c->problem;
  const int ranks = p->comm.ranks, threads = p->plan.target ? 1 : p->options.threads;
  int own = int_max(divide_up(MAX_POPULATIONS, ranks), int_min(threads, MAX_POPULATIONS));
  const int share = p->options.walkers ? divide_up(p->options.walkers, ranks)
                                       : default_share(p, own, device_walkers);
  own = int_max(1, int_min(own, share));
  if (p->device) own = int_max(own, divide_up(share, LARGEST_ON_DEVICE));
  c->total = own * ranks;
  c->size = divide_up(share, own);
  c->count = int_min(c->total, MAX_POPULATIONS);
  c->monitored_size = int_min(c->size, MOST_MONITORED);
  const int first = own * p->comm.rank;
  c->shape = (local_shape){
      first,          own, c->size, int_max(0, int_min(own, c->count - first)), c->monitored_size,
      p->options.seed};
  c->batches = c->kind->one_batch ? 1 : own;
  c->threads = int_min(threads, c->batches);
}

static fesfm_status device_target(void *context, const double *x, double *energy,
                                  double *gradient) {
  const ensemble *c = context;
  return c->kind->target(c->local, x, energy, gradient);
}

static fesfm_status check_device(ensemble *c, const char *name) {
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

fesfm_status ensemble_init(ensemble *c, problem *p, const fesfm_prior *prior) {
  char name[128] = "";
  int device_walkers = 0;
  c->problem = p;
  c->kind = p->device ? p->device : &host_walkers;
  if (p->device) TRY(p->device->start_up(p->options.threads, name, sizeof name, &device_walkers));
  lay_out(c, device_walkers);
  const double numbers = 3.0 * c->shape.count * c->size * p->plan.atoms;
  if (numbers > 1e9 && !p->device)
    return FAIL(FESFM_BAD_INPUT, "%d walkers of %d atoms would take %.0f GB. Use fewer walkers",
                c->shape.count * c->size, p->plan.atoms, 24e-9 * numbers);
  TRY(prior->kind->prepare(prior, p));
  TRY(engine_nest_steps(p));
  TRY(c->kind->create(&p->plan, p->engine, &c->shape, p->system->x, &c->local));
  if (p->device) TRY(check_device(c, name));

  const size_t n = monitored_bytes(c) / sizeof(double);
  c->states = NEW(&c->memory, population_state, c->shape.count);
  const monitored_walkers all = {NEW(&c->memory, double, (c->count * n)),
                                 NEW(&c->memory, double, (c->count * n)),
                                 NEW(&c->memory, walker, c->count * c->monitored_size)};
  if (c->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < c->count; i++)
    c->monitored[i] =
        (monitored_walkers){all.x + i * n, all.hot_x + i * n, all.walkers + i * c->monitored_size};
  return FESFM_OK;
}

void ensemble_free(ensemble *c) {
  if (c->local) c->kind->destroy(c->local);
  arena_free(&c->memory);
}

static thread_batch batch_of(ensemble *c, int index) {
  const int end = c->kind->one_batch ? c->shape.shown : int_min(index + 1, c->shape.shown);
  return (thread_batch){c, index, c->shape.first + index, c->shape.first + end};
}

static fesfm_status take_stock(ensemble *c) {
  const problem *p = c->problem;
  double tops[MAX_POPULATIONS + 1], *depth = &tops[c->count]; /* each log Z; then the lowest -U1 */
  for (int i = 0; i <= c->count; i++) tops[i] = -1e100;
  c->sample_size = 0;
  for (int i = 0; i < c->shape.count; i++) c->sample_size += c->states[i].sample_size;
  for (int i = 0, own = c->shape.first; i < c->shape.shown; i++, own++) {
    tops[own] = fmax(tops[own], c->states[i].log_z);
    for (int w = 0; w < c->monitored_size; w++)
      *depth = fmax(*depth, -c->monitored[own].walkers[w].target);
  }
  comm_sum(&p->comm, &c->sample_size, 1);
  comm_max(&p->comm, tops, (size_t)c->count + 1);
  c->z_scatter = square(gsl_stats_mad(tops, 1, (size_t)c->count, (double[MAX_POPULATIONS]){0}));
  if (-*depth < fmin(p->start_energy, 0) - 3e3 * (p->plan.atoms + 3))
    return FAIL(FESFM_BAD_SYSTEM,
                "The potential overflows: a walker has fallen from %.3g kT to %.3g kT. Lower Thigh "
                "or sigma, or give the potential a bottom, such as a repulsive core",
                p->start_energy, -*depth);
  return FESFM_OK;
}

static void run_batch(ensemble *c, int index, void (*task)(void *context, const thread_batch *s),
                      void *context) {
  const thread_batch s = batch_of(c, index);
  task(context, &s);
  batch_monitor(&s, 1);
}

fesfm_status ensemble_run(ensemble *c, const epoch_data *course,
                          void (*task)(void *context, const thread_batch *s), void *context) {
  TRY(c->kind->open(c->local, course));
  if (c->threads == 1) { /* outside any team of threads, so that the forces may start their own */
    for (int i = 0; i < c->batches; i++) run_batch(c, i, task, context);
  } else {
#pragma omp parallel for schedule(dynamic) num_threads(c->threads)
    for (int i = 0; i < c->batches; i++) run_batch(c, i, task, context);
  }
  TRY(c->kind->close(c->local, c->states));
  return take_stock(c);
}

void batch_start(const thread_batch *s, uint32_t epoch) {
  s->ensemble->kind->start(s->ensemble->local, s->index, epoch);
}

void batch_move(const thread_batch *s, const move_stage *stage, int window) {
  s->ensemble->kind->move(s->ensemble->local, s->index, stage, window);
  if (s->index == 0) s->ensemble->steps += stage->length + 1;
}

void batch_transport(const thread_batch *s, const transport_step *step) {
  s->ensemble->kind->transport(s->ensemble->local, s->index, step);
  if (s->index == 0) s->ensemble->steps += 2;
}

void batch_keep(const thread_batch *s) {
  const ensemble *c = s->ensemble;
  c->kind->keep(c->local, s->index);
  batch_monitor(s, 1);
  for (int i = s->first_monitored; i < s->end_monitored; i++)
    memcpy(c->monitored[i].hot_x, c->monitored[i].x, monitored_bytes(c));
}

void batch_monitor(const thread_batch *s, int with_x) {
  ensemble *c = s->ensemble;
  if (s->first_monitored < s->end_monitored)
    c->kind->show(c->local, s->index, with_x, c->monitored + c->shape.first);
}

void ensemble_share(const ensemble *c, void *data, size_t size, int rows) {
  if (c->problem->comm.ranks == 1) return;
  for (int item = 0; item < rows * c->count; item++) {
    const int own = item % c->count - c->shape.first;
    if (own < 0 || own >= c->shape.shown) memset((char *)data + item * size, 0, size);
  }
  comm_merge(&c->problem->comm, data, size * (size_t)rows * (size_t)c->count);
}

void ensemble_share_monitored(const ensemble *c, int with_x) {
  ensemble_share(c, c->monitored->walkers, (size_t)c->monitored_size * sizeof(walker), 1);
  if (with_x) ensemble_share(c, c->monitored->x, monitored_bytes(c), 1);
  if (with_x && ensemble_is_hot(c)) ensemble_share(c, c->monitored->hot_x, monitored_bytes(c), 1);
}
