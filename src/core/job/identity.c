#include "job/identity.h"

#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"
#include "base/random.h"

static const char *const names[MARK_COUNT] = {
    "the atoms, their bonds, constraints or group",
    "the CVs",
    "the temperature",
    "the prior",
    "the seed, steps, warmup, epsilon, flatten or range, or the height",
    "the box",
    "the coordinates",
    "the force field",
    "the engine, threads, walkers, tolerance, bins or frames"};

uint64_t fesfm_hash(const void *bytes, int64_t size) {
  return hash_more(HASH_START, bytes, (size_t)size);
}

static double as_mark(uint64_t hash) { return (double)(hash >> 12); }

/* Weighs numbers at random, so that no change of them is likely to cancel. */
static void mark_numbers(const double *numbers, int count, double precision, int mark,
                         identity *out) {
  random_stream stream = random_open(0, RANDOM_PROBE, 2, 0, 0);
  out->marks[mark] = out->slack[mark] = 0;
  for (int i = 0; i < count; i++) {
    out->marks[mark] += (1 + random_uniform(&stream)) * numbers[i];
    out->slack[mark] += precision * fabs(numbers[i]);
  }
}

void identity_of_system(const fesfm_system *system, const fesfm_cv *cv, identity *out) {
  const fesfm_box *box = &system->box;
  uint64_t hash = hash_more(HASH_START, box->periodic, sizeof box->periodic);
  hash = hash_more(hash, system->ids, (size_t)system->atoms * sizeof *system->ids);
  hash = hash_more(hash, system->moves, 3 * (size_t)system->atoms * sizeof *system->moves);
  for (const rigid_cluster *c = system->clusters; c < system->clusters + system->cluster_count; c++)
    hash = hash_more(hash_more(hash, c->lengths, sizeof c->lengths), c->user_coupling,
                     sizeof c->user_coupling);
  out->marks[MARK_ATOMS] = as_mark(hash_more(hash, &system->bond_count, sizeof system->bond_count));
  out->marks[MARK_CVS] = as_mark(cv_hash(cv, system));
  double edges[9] = {box->xy, box->xz, box->yz};
  for (int a = 0; a < 3; a++) {
    edges[3 + a] = box->periodic[a] * box->low[a];
    edges[6 + a] = box->periodic[a] * box->length[a];
  }
  mark_numbers(edges, 9, 1e-12, MARK_BOX, out);
  /* Meeting the constraints anew moves the atoms a little. */
  mark_numbers(system->x, 3 * system->atoms, system->cluster_count ? 1e-6 : 1e-12, MARK_PLACES,
               out);
}

void identity_of_engine(const force_engine *engine, const fesfm_job_options *o, identity *out) {
  const double settings[] = {engine->plan.target != NULL,
                             engine->device != NULL,
                             o->walkers,
                             o->threads,
                             o->tolerance,
                             o->bins,
                             o->frames};
  out->marks[MARK_ENGINE] = as_mark(hash_more(HASH_START, settings, sizeof settings));
}

void identity_of_settings(const fesfm_job_options *o, const fesfm_prior *prior, identity *out) {
  const double settings[] = {o->seed, o->steps, o->warmup, o->epsilon, o->unflattened};
  const uint64_t words = hash_more(HASH_START, prior->description, strlen(prior->description));
  out->marks[MARK_TEMPERATURE] = o->boltzmann * o->temperature;
  out->marks[MARK_PRIOR] =
      as_mark(hash_more(words, prior->numbers, (size_t)prior->count * sizeof(double)));
  out->marks[MARK_SETTINGS] = as_mark(
      hash_more(hash_more(HASH_START, settings, sizeof settings), o->range, sizeof o->range));
}

identity identity_of_dynamics(const fesfm_dynamics_options *o, const fesfm_run *run) {
  const double settings[] = {o->job.unflattened, o->height};
  identity out = {0};
  identity_of_system(run->system, run->cv, &out);
  out.marks[MARK_PLACES] = out.slack[MARK_PLACES] = 0;
  if (run->barostat) out.marks[MARK_BOX] = out.slack[MARK_BOX] = 0;
  out.marks[MARK_TEMPERATURE] = o->job.boltzmann * o->job.temperature;
  out.marks[MARK_SETTINGS] = as_mark(hash_more(hash_more(HASH_START, settings, sizeof settings),
                                               o->job.range, sizeof o->job.range));
  out.marks[MARK_ENERGY] = as_mark(run->force_field);
  return out;
}

/* The wide probe finds walls and other terms that the start does not feel. */
fesfm_status identity_of_energy(const reduced_potential *u, identity *out) {
  SCRATCH(scratch);
  double *x = NEW(&scratch, double, 3 * u->system->atoms),
         *gradient = NEW(&scratch, double, 3 * u->system->atoms);
  if (scratch.failed) return OUT_OF_MEMORY();
  const double near = potential_probe(u, 0, 1, x, gradient),
               wide = potential_probe(u, 1, 5, x, gradient);
  out->marks[MARK_ENERGY] = asinh(near) + asinh(wide) / 2;
  out->slack[MARK_ENERGY] = 1e-9;
  return FESFM_OK;
}

const char *identity_difference(const identity *a, const identity *b) {
  for (int k = 0; k < MARK_COUNT; k++)
    if (!(fabs(a->marks[k] - b->marks[k]) <= a->slack[k])) return names[k];
  return NULL;
}

fesfm_status identity_require_saved(const identity *saved, const identity *now) {
  const char *difference = identity_difference(saved, now);
  return difference ? FAIL(FESFM_BAD_INPUT,
                           "The saved job differs from this one in %s. Restore that, or start anew",
                           difference)
                    : FESFM_OK;
}

fesfm_status identity_require_shared(const identity *own, const fesfm_team *processes) {
  const communicator all = comm_make(processes, 0);
  identity highest = *own, lowest = *own;
  for (int k = 0; k < MARK_COUNT; k++) lowest.marks[k] = -own->marks[k];
  comm_max(&all, highest.marks, MARK_COUNT);
  comm_max(&all, highest.slack, MARK_COUNT);
  comm_max(&all, lowest.marks, MARK_COUNT);
  for (int k = 0; k < MARK_COUNT; k++) lowest.marks[k] = -lowest.marks[k];
  const char *difference = identity_difference(&highest, &lowest);
  if (!difference) return FESFM_OK;
  return FAIL(FESFM_BAD_INPUT,
              "The partitions hold different systems: they differ in %s. Give all the same, or add "
              "'share no' to run a job in each",
              difference);
}
