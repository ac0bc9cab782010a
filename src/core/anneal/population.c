#include "anneal/population.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

#define RESAMPLE_BELOW 0.7 /* effective share of the walkers */

static size_t bytes_of(const crowd *c, int walkers) {
  return sizeof(double) * 3 * (size_t)c->problem->plan.atoms * (size_t)walkers;
}

/* A batched population fills the widest vector. A walker costs the caller's engine far more. */
static int default_walkers(const problem *p) { return MAX_POPULATIONS * (p->plan.target ? 4 : 16); }

fesfm_status crowd_init(crowd *c, problem *p, const fesfm_prior *prior) {
  const int walkers = p->options.walkers ? p->options.walkers : default_walkers(p),
            n = 3 * p->plan.atoms;
  c->problem = p;
  c->prior = prior->kind;
  c->count = int_min(MAX_POPULATIONS, walkers);
  c->size = (walkers + c->count - 1) / c->count;
  c->threads = p->plan.target ? 1 : int_min(p->options.threads, c->count);
  if ((double)walkers * n > 1e9)
    return FAIL(FESFM_BAD_INPUT, "%d walkers of %d atoms would take %.0f GB. Use fewer walkers",
                walkers, p->plan.atoms, 24e-9 * walkers * n);
  void *source = NULL;
  TRY(prior->kind->prepare(prior, p, &source));
  c->source = source;
  for (int i = 0; i < c->count; i++) {
    population *group = &c->populations[i];
    const size_t numbers = (size_t)c->size * n;
    *group = (population){.size = c->size,
                          .key = {.seed = p->options.seed, .walker = (uint32_t)(i * c->size)},
                          .x = NEW(&c->memory, double, numbers),
                          .hot_x = NEW(&c->memory, double, crowd_is_hot(c) ? numbers : 0),
                          .spare_x = NEW(&c->memory, double, numbers),
                          .walkers = NEW(&c->memory, walker, c->size),
                          .spare_walkers = NEW(&c->memory, walker, c->size),
                          .draw_work = NEW(&c->memory, double, 3 * n),
                          .work = arena_alloc(&c->memory, 1, p->engine->workspace(&p->plan))};
    if (c->memory.failed) return OUT_OF_MEMORY();
    for (int w = 0; w < c->size && crowd_is_hot(c); w++)
      memcpy(group->hot_x + (size_t)w * n, p->system->x, bytes_of(c, 1));
  }
  return FESFM_OK;
}

void crowd_each(const crowd *c, void (*task)(void *context, int index), void *context) {
  if (c->threads == 1) { /* outside any team, so that the caller's forces may start their own */
    for (int i = 0; i < c->count; i++) task(context, i);
    return;
  }
#pragma omp parallel for schedule(dynamic) num_threads(c->threads)
  for (int i = 0; i < c->count; i++) task(context, i);
}

fesfm_status crowd_check_energies(const crowd *c) {
  const double start = c->problem->start_energy,
               bottom = fmin(start, 0) - 3e3 * (c->problem->plan.atoms + 3);
  for (int i = 0; i < c->count * c->size; i++) {
    const double energy = c->populations[i / c->size].walkers[i % c->size].target;
    if (energy < bottom)
      return FAIL(FESFM_BAD_SYSTEM,
                  "The potential overflows: a walker has fallen from %.3g kT to %.3g kT. Lower "
                  "Thigh or sigma, or give "
                  "the potential a bottom, such as a repulsive core",
                  start, energy);
  }
  return FESFM_OK;
}

double crowd_evaluations(const crowd *c) {
  double sum = 0;
  for (int i = 0; i < c->count; i++) sum += c->populations[i].evaluations;
  return sum;
}

/* Weights relative to the largest. */
typedef struct weight_sums {
  double top, sum, squares;
} weight_sums;

static void add_weight(weight_sums *s, double log_weight) {
  if (!isfinite(log_weight)) return;
  if (s->sum == 0 || log_weight > s->top) {
    const double factor = s->sum == 0 ? 0 : exp(s->top - log_weight);
    *s = (weight_sums){log_weight, s->sum * factor, s->squares * square(factor)};
  }
  const double w = exp(log_weight - s->top);
  s->sum += w;
  s->squares += square(w);
}

static double effective(weight_sums s) { return s.sum > 0 ? square(s.sum) / s.squares : 0; }

static weight_sums sums_of(const population *p) {
  weight_sums s = {0};
  for (int w = 0; w < p->size; w++) add_weight(&s, p->walkers[w].log_weight);
  return s;
}

double population_log_z(const population *p) {
  const weight_sums s = sums_of(p);
  return s.top + log(s.sum / p->size);
}

double crowd_sample_size(const crowd *c) {
  double sum = 0;
  for (int i = 0; i < c->count; i++)
    sum += c->populations[i].survival * effective(sums_of(&c->populations[i]));
  return sum;
}

double crowd_z_scatter(const crowd *c) {
  double values[MAX_POPULATIONS];
  for (int i = 0; i < c->count; i++) values[i] = fmax(population_log_z(&c->populations[i]), -1e100);
  return square(gsl_stats_mad(values, 1, (size_t)c->count, (double[MAX_POPULATIONS]){0}));
}

void population_start(const crowd *c, population *p, uint32_t epoch) {
  p->key.epoch = epoch;
  p->key.move = 0;
  p->survival = 1;
  memset(p->walkers, 0, (size_t)p->size * sizeof *p->walkers);
  if (crowd_is_hot(c)) {
    memcpy(p->x, p->hot_x, bytes_of(c, p->size));
    return;
  }
  for (int w = 0; w < p->size; w++) {
    double *x = memcpy((char *)p->x + bytes_of(c, w), c->problem->system->x, bytes_of(c, 1));
    random_stream stream =
        random_open(p->key.seed, RANDOM_PRIOR, p->key.walker + (uint32_t)w, epoch, 0);
    p->walkers[w].log_weight = c->prior->draw(c->problem, c->source, &stream, x, p->draw_work);
  }
}

void population_keep(const crowd *c, population *p) {
  memcpy(p->hot_x, p->x, bytes_of(c, p->size));
}

static void resample(const crowd *c, population *p, weight_sums s) {
  random_stream stream =
      random_open(p->key.seed, RANDOM_RESAMPLE, p->key.walker, p->key.epoch, p->key.move);
  const double spacing = s.sum / p->size, start = random_uniform(&stream),
               log_mean = s.top + log(spacing);
  double reached = 0;
  p->survival *= effective(s) / p->size;
  for (int from = 0, to = 0, living = 0; to < p->size; from++) {
    if (from < p->size && isfinite(p->walkers[from].log_weight)) {
      living = from;
      reached += exp(p->walkers[from].log_weight - s.top);
    }
    for (; to < p->size && ((to + start) * spacing < reached || from >= p->size);
         to++) { /* the latter for rounding */
      memcpy((char *)p->spare_x + bytes_of(c, to), (char *)p->x + bytes_of(c, living),
             bytes_of(c, 1));
      p->spare_walkers[to] = p->walkers[living];
      p->spare_walkers[to].log_weight = log_mean;
    }
  }
  memcpy(p->x, p->spare_x, bytes_of(c, p->size));
  memcpy(p->walkers, p->spare_walkers, (size_t)p->size * sizeof *p->walkers);
}

void population_move(const crowd *c, population *p, const move_stage *stage, tally *records) {
  c->problem->engine->move(&c->problem->plan, stage, p->key, p->size, p->x, p->walkers, records,
                           p->work);
  p->evaluations += (double)p->size * (stage->length + 1);
  p->key.move++;
  if (!stage->switching && p->key.move > 1) return;
  const weight_sums s = sums_of(p);
  if (s.sum > 0 && effective(s) < RESAMPLE_BELOW * p->size) resample(c, p, s);
}
