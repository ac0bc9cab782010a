#include "target/engine.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "tuning/parameters.h"

fesfm_status engine_compare(const reduced_potential *u, other_engine other, void *context,
                            double *offset) {
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  double *x = NEW(&scratch, double, n), *expected = NEW(&scratch, double, n),
         *gradient = NEW(&scratch, double, n), noise = 0;
  if (scratch.failed) return OUT_OF_MEMORY();
  for (int k = 0; k < ENGINE_PROBES; k++) {
    const double reference = potential_probe(u, k, ENGINE_PROBE_SIZE * (k + 1), x, expected);
    double energy = 0, misfit = 0;
    TRY(other(context, x, &energy, gradient));
    for (int i = 0; i < n; i++) misfit += u->system->moves[i] * square(gradient[i] - expected[i]);
    const double norm = sqrt(inner(n, expected, expected)),
                 rounding = SINGLE_ROUNDING * fabs(energy);
    if (k == 0) {
      *offset = reference - energy;
      noise = ENGINE_ENERGY_TOLERANCE + rounding;
    }
    const double gap = fabs(energy - reference + *offset);
    if (!(sqrt(misfit) <= ENGINE_FORCE_TOLERANCE * (norm + ENGINE_LEAST_FORCE) &&
          gap <= noise + ENGINE_PLACE_TOLERANCE * norm + rounding))
      return FAIL(FESFM_BAD_SYSTEM,
                  "on a test configuration its energy is off by %.2g kT and its forces by %.2g %%",
                  gap, 100 * sqrt(misfit) / (norm + 1e-300));
    if (noise > MOST_ENERGY_NOISE)
      return FAIL(FESFM_BAD_SYSTEM, "an energy of %.2g kT is too large for single precision",
                  energy);
  }
  return FESFM_OK;
}

static fesfm_status vector_target(void *context, const double *x, double *energy,
                                  double *gradient) {
  SCRATCH(scratch);
  const force_engine *engine = context;
  void *work = arena_alloc(&scratch, 1, engine->kernels->workspace(&engine->plan));
  if (!work) return OUT_OF_MEMORY();
  engine->kernels->target(&engine->plan, 1, x, energy, gradient, 1, work);
  return FESFM_OK;
}

static fesfm_status use_batched(force_engine *engine, const reduced_potential *u,
                                const fesfm_job_options *o) {
  TRY(terms_pack(o->terms, engine->plan.atoms, &u->units, &engine->memory, &engine->plan.force));
  TRY(engine_compare(u, vector_target, engine, &engine->energy_offset));
  engine->device = o->device;
  engine->comm = comm_make(&o->team, 0);
  if (!engine->device)
    log_line(logger_of(o),
             "engine batched (%s, %d lanes, %d thread%s): it covers every style and reproduces the "
             "forces",
             engine->kernels->name, engine->kernels->lanes, o->threads, o->threads > 1 ? "s" : "");
  return FESFM_OK;
}

static double caller_energy(const void *u, const double *x, double *gradient) {
  return potential_energy(u, x, gradient);
}

static double caller_push(const void *u, const double *x, double *gradient) {
  return potential_push(u, x, gradient);
}

static void use_caller(force_engine *engine, const reduced_potential *u, const fesfm_team *team) {
  engine->kernels = &backend_double;
  engine->comm = comm_make(team, 1);
  engine->energy_offset = 0;
  engine->plan.force = (force_layout){0};
  engine->plan.target = caller_energy;
  engine->plan.push = caller_push;
  engine->plan.context = u;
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

fesfm_status engine_init(force_engine *engine, const target_system *target,
                         const fesfm_job_options *o) {
  engine->plan = plan_of(target);
  TRY(backend_choose(&engine->kernels));
  if (o->engine == FESFM_ENGINE_BATCHED && !o->terms)
    return FAIL(FESFM_BAD_INPUT, "Engine batched needs the terms of the force field");
  if (o->engine != FESFM_ENGINE_CALLER && o->terms) {
    const fesfm_status status = use_batched(engine, &target->potential, o);
    if (status != FESFM_BAD_SYSTEM) return status;
    if (o->engine == FESFM_ENGINE_BATCHED)
      return FAIL(status, "Engine %s does not reproduce this force field: %s. Use engine lammps",
                  o->device ? "kokkos" : "batched", fesfm_last_error());
    log_line(logger_of(o), "engine lammps: the SIMD path does not reproduce this force field: %s",
             fesfm_last_error());
  }
  use_caller(engine, &target->potential, &o->team);
  return FESFM_OK;
}
