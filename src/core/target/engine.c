#include "target/engine.h"

#include <omp.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/words.h"
#include "tuning/parameters.h"

/* A cluster is found by a search, which the lanes of a vector cannot share. */
static fesfm_status require_kernels(const fesfm_cv *cv) {
  for (int i = 0; i < cv_members(cv); i++)
    if (cv_member(cv, i)->shell.is_cluster)
      return FAIL(FESFM_BAD_SYSTEM, "it cannot find the largest cluster, for CV '%s'",
                  cv_member_request(cv, i)->name);
  return FESFM_OK;
}

fesfm_status engine_pack_restraints(force_engine *engine, const fesfm_terms *terms,
                                    const fesfm_system *system, double energy_unit) {
  force_layout *force = &engine->plan.force;
  cv_layout *layouts = NEW(&engine->memory, cv_layout, terms->restraint_count);
  if (!(force->restraints = layouts)) return OUT_OF_MEMORY();
  force->restraint_unit = energy_unit;
  for (int k = 0; k < terms->restraint_count; k++) {
    TRY(cv_copy(terms->restraints[k], &engine->restraints[k]));
    TRY(fesfm_cv_bind(engine->restraints[k], system));
    TRY(require_kernels(engine->restraints[k]));
    layouts[force->restraint_count++] = engine->restraints[k]->layout;
    force->restraint_room = int_max(force->restraint_room, layouts[k].room);
  }
  return FESFM_OK;
}

static int kernels_stop(const void *context) {
  const force_engine *engine = context;
  return omp_get_thread_num() == 0 ? watch_poll(engine->watch, 0)
                                   : watch_has_stopped(engine->watch);
}

static fesfm_status use_batched(force_engine *engine, const target_system *target,
                                const fesfm_job_options *o) {
  const reduced_potential *u = &target->potential;
  TRY(require_kernels(target->cv));
  TRY(terms_pack(o->terms, u->system, &u->units, &engine->memory, &engine->plan.force));
  TRY(engine_pack_restraints(engine, o->terms, u->system, u->units.energy));
  const ewald_request *ewald = &o->terms->ewald;
  if (ewald->atoms) {
    const double slack =
        EWALD_ERROR_MARGIN * ewald->accuracy * sqrt(ewald->atoms) / u->units.energy;
    engine->force_slack = slack * u->units.length;
    engine->energy_slack = slack / ewald->splitting;
  }
  TRY(engine_compare(engine, u, engine_vector_target, engine, &engine->energy_offset));
  engine->plan.stops = engine->plan.is_large ? kernels_stop : NULL;
  engine->plan.context = engine;
  engine->device = o->device;
  engine->comm = comm_make(&o->team, 0);
  return FESFM_OK;
}

/* Samples that a job has were weighed with its offset. NaN stands for that of a file which does not
 * tell: where the kernels take a zero off, the job ran on the caller's forces. */
static fesfm_status adopt_offset(force_engine *engine, const reduced_potential *u, double offset) {
  float *zero = &engine->plan.force.energy_zero;
  const force_layout *force = &engine->plan.force;
  if (isnan(offset))
    offset = force->neighbors.count || force->ewald.rows ? 0 : engine->energy_offset;
  const float wanted = (float)(*zero + offset - engine->energy_offset);
  if (!engine_can_hold(engine, u->start_energy - offset))
    return FAIL(FESFM_BAD_SYSTEM,
                "the energies of the saved job are too large for single precision");
  engine->energy_offset += (double)wanted - *zero;
  *zero = wanted;
  return FESFM_OK;
}

/* Terms without lists or waves are some ten times as fast on any machine. */
int engine_is_on_trial(const force_engine *engine, const fesfm_job_options *o) {
  const force_layout *force = &engine->plan.force;
  return o->engine == FESFM_ENGINE_AUTO && !o->device && !engine->plan.target &&
         (force->neighbors.count || force->ewald.rows || engine->plan.atoms >= MANY_ATOMS);
}

void engine_log_slow(const fesfm_job_options *o, double lead) {
  log_line(logger_of(o), "engine lammps: the SIMD path has only %.2g times its speed here", lead);
}

static void log_batched(const force_engine *engine, const fesfm_job_options *o, double lead) {
  char timing[64] = "";
  if (lead > 0) words_append(timing, sizeof timing, ", at %.2g times the speed of LAMMPS", lead);
  if (!engine->device)
    log_line(logger_of(o),
             "engine batched (%s, %d lanes, %d thread%s): it covers every style and reproduces the "
             "forces%s",
             engine->kernels->name, engine->kernels->lanes, o->threads, o->threads > 1 ? "s" : "",
             timing);
  if (engine->plan.force.ewald.rows)
    log_line(logger_of(o),
             "an Ewald sum of %d waves stands in for the kspace style, within its accuracy",
             2 * engine->plan.force.ewald.waves);
}

/* Once the caller has asked to stop, every move is rejected. */
static double caller_energy(const void *context, const double *x, double *gradient) {
  const force_engine *engine = context;
  return watch_poll(engine->watch, 1)
             ? HUGE_VAL
             : potential_energy(engine->caller, x, gradient) - engine->energy_offset;
}

static double caller_push(const void *context, const double *x, double *gradient) {
  const force_engine *engine = context;
  return watch_poll(engine->watch, 1) ? HUGE_VAL : potential_push(engine->caller, x, gradient);
}

void engine_use_caller(force_engine *engine, const reduced_potential *u, const fesfm_team *team) {
  engine->kernels = &backend_double;
  engine->device = NULL;
  engine->comm = comm_make(team, 1);
  engine->energy_offset = 0;
  engine->plan.force = (force_layout){0};
  engine->plan.target = caller_energy;
  engine->plan.push = caller_push;
  engine->plan.stops = NULL;
  engine->plan.context = engine;
  engine->caller = u;
}

static move_plan plan_of(const target_system *target) {
  const fesfm_system *system = target->system;
  const int is_large = system_centroid(system, system->x, (double[3]){0}) >= LARGE_SYSTEM;
  const int *periodic = system->box.periodic;
  move_plan plan = {
      .atoms = system->atoms,
      .box = system->box,
      .mobile = system->moves,
      .clusters = {system->cluster_count, system->clusters},
      .sample_interval = SAMPLE_INTERVAL(is_large),
      .is_large = is_large,
      .is_bulk = is_large && system->bond_count == 0 && periodic[0] && periodic[1] && periodic[2],
      .cv = target->cv->layout};
  memcpy(plan.pinned, target->pinned, sizeof plan.pinned);
  return plan;
}

fesfm_status engine_give_up(const fesfm_job_options *o) {
  if (o->engine == FESFM_ENGINE_BATCHED)
    return FAIL(FESFM_BAD_SYSTEM,
                "Engine %s does not reproduce this force field: %s. Use engine lammps",
                o->device ? "kokkos" : "batched", fesfm_last_error());
  log_line(logger_of(o), "engine lammps: the SIMD path does not reproduce this force field: %s",
           fesfm_last_error());
  return FESFM_OK;
}

/* `*is_chosen` is 0 where the caller's forces should serve. */
static fesfm_status try_batched(force_engine *engine, const target_system *target,
                                const fesfm_job_options *o, const double *offset, int *is_chosen) {
  const reduced_potential *u = &target->potential;
  double lead = 0;
  fesfm_status status = use_batched(engine, target, o);
  if (status == FESFM_OK && offset) status = adopt_offset(engine, u, *offset);
  if (status == FESFM_BAD_SYSTEM) return engine_give_up(o);
  TRY(status);
  const int is_timed = engine_is_on_trial(engine, o);
  if (is_timed) TRY(engine_lead(engine, u, o, 1, u->system->x, &lead));
  *is_chosen = !is_timed || lead >= LEAST_LEAD;
  if (*is_chosen) log_batched(engine, o, lead);
  else engine_log_slow(o, lead);
  return FESFM_OK;
}

fesfm_status engine_init(force_engine *engine, const target_system *target,
                         const fesfm_job_options *o, const double *offset) {
  int is_batched = 0;
  engine->plan = plan_of(target);
  if (!(engine->watch = NEW(&engine->memory, watch, 1))) return OUT_OF_MEMORY();
  TRY(backend_choose(&engine->kernels));
  if (o->engine == FESFM_ENGINE_BATCHED && !o->terms)
    return FAIL(FESFM_BAD_INPUT, "Engine batched needs the terms of the force field");
  if (o->engine != FESFM_ENGINE_CALLER && o->terms)
    TRY(try_batched(engine, target, o, offset, &is_batched));
  if (is_batched) return FESFM_OK;
  engine_use_caller(engine, &target->potential, &o->team);
  if (offset && !isnan(*offset)) engine->energy_offset = *offset;
  return FESFM_OK;
}

void engine_free(force_engine *engine) {
  for (int k = 0; k < MOST_RESTRAINTS; k++) fesfm_cv_free(engine->restraints[k]);
  arena_free(&engine->memory);
}
