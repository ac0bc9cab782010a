#include "walkers/ensemble.h"

#include <gsl/gsl_statistics_double.h>
#include <omp.h>
#include <sched.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

static int divide_up(int a, int b) { return (a + b - 1) / b; }

static size_t monitored_numbers(const ensemble *e) {
  return 3 * (size_t)e->engine->plan.atoms * (size_t)e->shape.monitored_size;
}

/* Of the batched engine. Each thread gets a full vector. */
static int batched_share(int atoms, int populations, int threads) {
  int size = BATCHED_POPULATION;
  while (size > 1 && size * square(atoms) > POPULATION_PAIRS &&
         size * populations >= 2 * BATCHED_POPULATION * threads)
    size /= 2;
  return size * populations;
}

/* The walkers of one rank. */
static int default_share(const ensemble *e, int populations, int threads, int device_walkers) {
  const force_engine *engine = e->engine;
  const int atoms = engine->plan.atoms;
  if (engine->plan.target)
    return atoms < FEW_ATOMS    ? FEW_ATOMS_POPULATION * populations
           : atoms < MANY_ATOMS ? populations
                                : divide_up(MANY_ATOMS_WALKERS, engine->comm.ranks);
  /* The double back end has a device's layout, in numbers of twice the size. */
  const double room = 2 * DEFAULT_DEVICE_BYTES / (double)backend_double.workspace(&engine->plan);
  return engine->device || !e->prior->keeps_walkers
             ? int_max((int)fmin(device_walkers, room), BATCHED_POPULATION * populations)
             : batched_share(atoms, populations, threads);
}

static void lay_out(ensemble *e, const fesfm_job_options *o, int device_walkers) {
  const force_engine *engine = e->engine;
  const int ranks = engine->comm.ranks, threads = engine->plan.target ? 1 : o->threads;
  int own = int_max(divide_up(MAX_POPULATIONS, ranks), int_min(threads, MAX_POPULATIONS));
  const int share =
      o->walkers ? divide_up(o->walkers, ranks) : default_share(e, own, threads, device_walkers);
  own = int_max(1, int_min(own, share));
  if (engine->device) own = int_max(own, divide_up(share, LARGEST_DEVICE_POPULATION));
  e->populations = own * ranks;
  e->size = divide_up(share, own);
  e->blocks = int_min(e->populations, MAX_POPULATIONS);
  const int first = own * engine->comm.rank;
  e->shape = (local_shape){.first = first,
                           .count = own,
                           .size = e->size,
                           .shown = int_max(0, int_min(own, e->blocks - first)),
                           .monitored_size = int_min(e->size, MOST_MONITORED),
                           .seed = o->seed};
  e->shape.batched =
      e->kind->one_batch
          ? own
          : int_max(1, int_min(engine->kernels->lanes / e->size, divide_up(own, threads)));
  e->batches = divide_up(own, e->shape.batched);
  e->threads = int_min(threads, e->batches);
}

/* The engine keeps its own offset, which may be that of a saved job. The device's differs by
 * rounding. */
static fesfm_status check_device(const ensemble *e, const char *name, logger out) {
  double offset;
  const fesfm_status status =
      engine_compare(e->engine, &e->target->potential, e->kind->target, e->local, &offset);
  if (status == FESFM_BAD_SYSTEM)
    return FAIL(FESFM_DEVICE_ERROR,
                "Engine kokkos (%s) does not reproduce this force field, though engine batched "
                "does: %s. This build is faulty. Use engine batched",
                name, fesfm_last_error());
  TRY(status);
  log_line(out, "engine kokkos (%s): it covers every style and reproduces the forces", name);
  return FESFM_OK;
}

static monitored_walkers all_monitors(ensemble *e) {
  const size_t numbers = e->blocks * monitored_numbers(e);
  return (monitored_walkers){NEW(&e->memory, double, numbers),
                             e->prior->keeps_walkers ? NEW(&e->memory, double, numbers) : NULL,
                             NEW(&e->memory, walker, ensemble_monitored(e))};
}

static void copy_monitors(const ensemble *e, const monitored_walkers *to,
                          const monitored_walkers *from) {
  const size_t size = e->blocks * monitored_numbers(e) * sizeof(double);
  memcpy(to->x, from->x, size);
  if (to->hot_x) memcpy(to->hot_x, from->hot_x, size);
  memcpy(to->walkers, from->walkers, (size_t)ensemble_monitored(e) * sizeof(walker));
}

static fesfm_status make_monitors(ensemble *e) {
  const size_t n = monitored_numbers(e);
  const monitored_walkers all = all_monitors(e);
  e->earlier = all_monitors(e);
  e->states = NEW(&e->memory, population_state, e->shape.count);
  if (e->memory.failed) return OUT_OF_MEMORY();
  for (int i = 0; i < e->blocks; i++)
    e->monitored[i] = (monitored_walkers){all.x + i * n, all.hot_x ? all.hot_x + i * n : NULL,
                                          all.walkers + i * e->shape.monitored_size};
  return FESFM_OK;
}

fesfm_status ensemble_init(ensemble *e, const target_system *target, force_engine *engine,
                           const prior_traits *prior, const fesfm_job_options *options) {
  const fesfm_device *device = engine->device;
  char name[128] = "";
  int device_walkers = 0;
  *e = (ensemble){
      .target = target, .engine = engine, .prior = prior, .kind = device ? device : &host_walkers};
  if (device) TRY(device->start_up(options->threads, name, sizeof name, &device_walkers));
  lay_out(e, options, device_walkers);
  const double numbers = 3.0 * e->shape.count * e->size * engine->plan.atoms;
  if (numbers > MOST_WALKER_NUMBERS && !device) /* each is there three times, as a double */
    return FAIL(FESFM_BAD_INPUT, "%d walkers of %d atoms would take %.0f GB. Use fewer walkers",
                e->shape.count * e->size, engine->plan.atoms, 24e-9 * numbers);
  TRY(e->kind->create(&engine->plan, engine->kernels, &e->shape, target->system->x, &e->local));
  if (device) TRY(check_device(e, name, logger_of(options)));
  return make_monitors(e);
}

void ensemble_free(ensemble *e) {
  if (e->local) e->kind->destroy(e->local);
  arena_free(&e->memory);
}

static fesfm_status take_stock(ensemble *e) {
  const double start = e->target->potential.start_energy - e->engine->energy_offset;
  double tops[MAX_POPULATIONS + 1], *depth = &tops[e->blocks]; /* each log Z; then the lowest -U1 */
  for (int i = 0; i <= e->blocks; i++) tops[i] = -1e100;
  e->sample_size = 0;
  for (int i = 0; i < e->shape.count; i++) e->sample_size += e->states[i].sample_size;
  for (int i = 0, own = e->shape.first; i < e->shape.shown; i++, own++) {
    tops[own] = fmax(tops[own], e->states[i].log_z);
    for (int w = 0; w < e->shape.monitored_size; w++)
      *depth = fmax(*depth, -e->monitored[own].walkers[w].target);
  }
  comm_sum(&e->engine->comm, &e->sample_size, 1);
  comm_max(&e->engine->comm, tops, (size_t)e->blocks + 1);
  e->z_scatter = square(gsl_stats_mad(tops, 1, (size_t)e->blocks, (double[MAX_POPULATIONS]){0}));
  if (-*depth < fmin(start, 0) - DEEPEST_FALL(e->engine->plan.atoms))
    return FAIL(FESFM_BAD_SYSTEM,
                "The potential overflows: a walker has fallen from %.3g kT to %.3g kT. Lower Thigh "
                "or sigma, or give the potential a bottom, such as a repulsive core",
                start + e->engine->energy_offset, e->engine->energy_offset - *depth);
  return FESFM_OK;
}

static void run_batch(ensemble *e, int index, void (*task)(void *context, const thread_batch *b),
                      void *context) {
  const int first = index * e->shape.batched,
            end = int_min(first + e->shape.batched, e->shape.shown);
  const thread_batch b = {e, index, e->shape.first + first, e->shape.first + end,
                          e->threads == 1 || omp_get_thread_num() == 0};
  if (batch_has_stopped(&b)) return;
  task(context, &b);
  batch_monitor(&b, 1);
}

/* The caller's thread keeps watch until the last batch is done. */
static void run_on_threads(ensemble *e, void (*task)(void *context, const thread_batch *b),
                           void *context) {
  int done = 0;
#pragma omp parallel num_threads(e->threads)
  {
#pragma omp for schedule(dynamic) nowait
    for (int i = 0; i < e->batches; i++) {
      run_batch(e, i, task, context);
      __atomic_add_fetch(&done, 1, __ATOMIC_RELAXED);
    }
    while (omp_get_thread_num() == 0 && __atomic_load_n(&done, __ATOMIC_RELAXED) < e->batches &&
           !watch_poll(e->engine->watch, 0))
      sched_yield();
  }
}

fesfm_status ensemble_run(ensemble *e, const cycle_data *data,
                          void (*task)(void *context, const thread_batch *b), void *context) {
  copy_monitors(e, &e->earlier, e->monitored);
  TRY(e->kind->open(e->local, data));
  if (e->threads > 1) run_on_threads(e, task, context);
  else /* outside any team of threads, so that the forces may start their own */
    for (int i = 0; i < e->batches; i++) run_batch(e, i, task, context);
  TRY(e->kind->close(e->local, e->states));
  double course[] = {watch_has_stopped(e->engine->watch), e->steps};
  comm_max(&e->engine->comm, course, 2);
  e->was_stopped = course[0] > 0;
  e->steps = course[1];
  if (!e->was_stopped) return take_stock(e);
  copy_monitors(e, e->monitored, &e->earlier);
  return FESFM_OK;
}

fesfm_status ensemble_require_whole(const ensemble *e) {
  return e->was_stopped ? FAIL(FESFM_BAD_INPUT, "The walkers were stopped") : FESFM_OK;
}

/* The caller's engine keeps watch itself. */
int batch_has_stopped(const thread_batch *b) {
  const force_engine *engine = b->ensemble->engine;
  return b->on_caller_thread && !engine->plan.target ? watch_poll(engine->watch, 0)
                                                     : watch_has_stopped(engine->watch);
}

void batch_start(const thread_batch *b, uint32_t cycle) {
  b->ensemble->kind->start(b->ensemble->local, b->index, cycle);
}

void batch_move(const thread_batch *b, const move_stage *stage, int window) {
  b->ensemble->kind->move(b->ensemble->local, b->index, stage, window);
  if (b->index == 0) b->ensemble->steps += stage->length + 1;
}

void batch_transport(const thread_batch *b, const transport_step *step) {
  b->ensemble->kind->transport(b->ensemble->local, b->index, step);
  if (b->index == 0) b->ensemble->steps += 2;
}

void batch_keep(const thread_batch *b) {
  const ensemble *e = b->ensemble;
  e->kind->keep(e->local, b->index);
  batch_monitor(b, 1);
  for (int i = b->first_monitored; i < b->end_monitored; i++)
    memcpy(e->monitored[i].hot_x, e->monitored[i].x, monitored_numbers(e) * sizeof(double));
}

void batch_monitor(const thread_batch *b, int with_x) {
  ensemble *e = b->ensemble;
  if (b->first_monitored < b->end_monitored)
    e->kind->show(e->local, b->index, with_x, e->monitored + e->shape.first);
}

void ensemble_share(const ensemble *e, void *data, size_t size, int rows) {
  if (e->engine->comm.ranks == 1 || !data) return;
  for (int item = 0; item < rows * e->blocks; item++) {
    const int own = item % e->blocks - e->shape.first;
    if (own < 0 || own >= e->shape.shown) memset((char *)data + item * size, 0, size);
  }
  comm_merge(&e->engine->comm, data, size * (size_t)rows * (size_t)e->blocks);
}

void ensemble_share_monitored(const ensemble *e, int with_x) {
  ensemble_share(e, e->monitored->walkers, (size_t)e->shape.monitored_size * sizeof(walker), 1);
  if (!with_x) return;
  ensemble_share(e, e->monitored->x, monitored_numbers(e) * sizeof(double), 1);
  ensemble_share(e, e->monitored->hot_x, monitored_numbers(e) * sizeof(double), 1);
}
