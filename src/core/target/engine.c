#include "target/engine.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "tuning/parameters.h"

/* `expected` and `reference` are the caller's gradient and energy at `x`. Unless `*offset` is NaN,
 * the energies may differ by that. */
static fesfm_status compare_at(const reduced_potential *u, other_engine other, void *context,
                               const double *x, const double *expected, double reference,
                               double *offset) {
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  double *gradient = NEW(&scratch, double, n), energy = 0, misfit = 0, far = 0;
  if (!gradient) return OUT_OF_MEMORY();
  TRY(other(context, x, &energy, gradient));
  for (int i = 0; i < n; i++) {
    misfit += u->system->moves[i] * square(gradient[i] - expected[i]);
    far = fmax(far, FAR_ROUNDING * fabs(x[i] - u->system->x[i]));
  }
  if (isnan(*offset)) *offset = reference - energy;
  const double norm = sqrt(inner(n, expected, expected)), gap = fabs(energy - reference + *offset),
               rounding = SINGLE_ROUNDING * (fabs(energy) + fabs(u->start_energy - *offset));
  if (sqrt(misfit) <= (ENGINE_FORCE_TOLERANCE + far) * (norm + ENGINE_LEAST_FORCE) &&
      gap <= ENGINE_ENERGY_TOLERANCE + (ENGINE_PLACE_TOLERANCE + far) * norm + rounding)
    return FESFM_OK;
  return FAIL(FESFM_BAD_SYSTEM, "its energy is off by %.2g kT and its forces by %.2g %%", gap,
              100 * sqrt(misfit) / (norm + 1e-300));
}

fesfm_status engine_compare(const reduced_potential *u, other_engine other, void *context,
                            double *offset) {
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  double *x = NEW(&scratch, double, n), *expected = NEW(&scratch, double, n);
  if (scratch.failed) return OUT_OF_MEMORY();
  *offset = NAN;
  for (int k = 0; k < ENGINE_PROBES; k++) {
    const double reference = potential_probe(u, k, ENGINE_PROBE_SIZE * (k + 1), x, expected);
    const fesfm_status status = compare_at(u, other, context, x, expected, reference, offset);
    if (status != FESFM_OK) return FAIL(status, "on a test configuration %s", fesfm_last_error());
    if (k == 0 &&
        ENGINE_ENERGY_TOLERANCE + SINGLE_ROUNDING * fabs(reference - *offset) > MOST_ENERGY_NOISE)
      return FAIL(FESFM_BAD_SYSTEM, "an energy of %.2g kT is too large for single precision",
                  reference - *offset);
  }
  return FESFM_OK;
}

/* A configuration that the caller cannot take says nothing. */
fesfm_status engine_compare_at(const force_engine *engine, const reduced_potential *u,
                               other_engine other, void *context, const double *x) {
  double offset = engine->energy_offset;
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  double *near = COPY(&scratch, double, x, n), *expected = NEW(&scratch, double, n);
  if (scratch.failed) return OUT_OF_MEMORY();
  fesfm_status status = FESFM_BAD_SYSTEM;
  for (int k = 0; k <= ENGINE_RETRIES && status == FESFM_BAD_SYSTEM; k++) {
    if (k > 0) potential_shake(u->system, x, k, ENGINE_RETRY_SIZE, near);
    const double reference = potential_energy(u, near, expected);
    status = isfinite(reference) ? compare_at(u, other, context, near, expected, reference, &offset)
                                 : FESFM_OK;
    /* Ranks call the caller's forces together, and unlike processors may round otherwise. */
    double worst = status;
    comm_max(&engine->comm, &worst, 1);
    if (status == FESFM_OK && worst != FESFM_OK)
      status = FAIL((fesfm_status)worst, "it differs on another rank");
  }
  return status;
}

fesfm_status engine_vector_target(void *context, const double *x, double *energy,
                                  double *gradient) {
  SCRATCH(scratch);
  const force_engine *engine = context;
  void *work = arena_alloc(&scratch, 1, engine->kernels->workspace(&engine->plan));
  if (!work) return OUT_OF_MEMORY();
  engine->kernels->target(&engine->plan, 1, x, energy, gradient, 1, work);
  return FESFM_OK;
}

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

static fesfm_status use_batched(force_engine *engine, const target_system *target,
                                const fesfm_job_options *o) {
  const reduced_potential *u = &target->potential;
  TRY(require_kernels(target->cv));
  TRY(terms_pack(o->terms, engine->plan.atoms, &u->units, &engine->memory, &engine->plan.force));
  TRY(engine_pack_restraints(engine, o->terms, u->system, u->units.energy));
  TRY(engine_compare(u, engine_vector_target, engine, &engine->energy_offset));
  engine->device = o->device;
  engine->comm = comm_make(&o->team, 0);
  if (!engine->device)
    log_line(logger_of(o),
             "engine batched (%s, %d lanes, %d thread%s): it covers every style and reproduces the "
             "forces",
             engine->kernels->name, engine->kernels->lanes, o->threads, o->threads > 1 ? "s" : "");
  return FESFM_OK;
}

/* Once the caller has asked to stop, every move is rejected. */
static double caller_energy(const void *context, const double *x, double *gradient) {
  const force_engine *engine = context;
  return watch_poll(engine->watch, 1) ? HUGE_VAL : potential_energy(engine->caller, x, gradient);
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
  engine->plan.context = engine;
  engine->caller = u;
}

static move_plan plan_of(const target_system *target) {
  const fesfm_system *system = target->system;
  const int is_large = system_centroid(system, system->x, (double[3]){0}) >= LARGE_SYSTEM;
  move_plan plan = {.atoms = system->atoms,
                    .box = system->box,
                    .mobile = system->moves,
                    .clusters = {system->cluster_count, system->clusters},
                    .sample_interval = SAMPLE_INTERVAL(is_large),
                    .is_large = is_large,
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

fesfm_status engine_init(force_engine *engine, const target_system *target,
                         const fesfm_job_options *o) {
  engine->plan = plan_of(target);
  if (!(engine->watch = NEW(&engine->memory, watch, 1))) return OUT_OF_MEMORY();
  TRY(backend_choose(&engine->kernels));
  if (o->engine == FESFM_ENGINE_BATCHED && !o->terms)
    return FAIL(FESFM_BAD_INPUT, "Engine batched needs the terms of the force field");
  if (o->engine != FESFM_ENGINE_CALLER && o->terms) {
    const fesfm_status status = use_batched(engine, target, o);
    if (status != FESFM_BAD_SYSTEM) return status;
    TRY(engine_give_up(o));
  }
  engine_use_caller(engine, &target->potential, &o->team);
  return FESFM_OK;
}

void engine_free(force_engine *engine) {
  for (int k = 0; k < MOST_RESTRAINTS; k++) fesfm_cv_free(engine->restraints[k]);
  arena_free(&engine->memory);
}
