/* Whether another engine gives the caller's forces. */
#include "base/error.h"
#include "base/numeric.h"
#include "target/engine.h"
#include "tuning/parameters.h"

/* `expected` and `reference` are the caller's gradient and energy at `x`. Unless `*offset` is NaN,
 * the energies may differ by that. */
static fesfm_status compare_at(const force_engine *engine, const reduced_potential *u,
                               other_engine other, void *context, const double *x,
                               const double *expected, double reference, double *offset) {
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
               rounding = SINGLE_ROUNDING * (fabs(energy) + fabs(u->start_energy - *offset) +
                                             fabsf(engine->plan.force.energy_zero));
  if (sqrt(misfit) <=
          (ENGINE_FORCE_TOLERANCE + far) * (norm + ENGINE_LEAST_FORCE) + engine->force_slack &&
      gap <= ENGINE_ENERGY_TOLERANCE + (ENGINE_PLACE_TOLERANCE + far) * norm + rounding +
                 engine->energy_slack)
    return FESFM_OK;
  return FAIL(FESFM_BAD_SYSTEM, "its energy is off by %.2g kT and its forces by %.2g %%", gap,
              100 * sqrt(misfit) / (norm + 1e-300));
}

/* What has its zero taken off is summed without loss, and keeps only the errors of its terms. */
int engine_can_hold(const force_engine *engine, double energy) {
  const double of_terms = fabsf(engine->plan.force.energy_zero) / sqrt(engine->plan.atoms);
  return ENGINE_ENERGY_TOLERANCE + SINGLE_ROUNDING * (fabs(energy) + of_terms) <= MOST_ENERGY_NOISE;
}

/* A shake may push two atoms beyond the wall at which a table ends. It is then halved. */
static fesfm_status find_probe(const reduced_potential *u, other_engine other, void *context,
                               int index, double *x, double *expected, double *reference) {
  SCRATCH(scratch);
  double *gradient = NEW(&scratch, double, 3 * u->system->atoms), energy = 0;
  if (!gradient) return OUT_OF_MEMORY();
  for (int attempt = 0; attempt < PROBE_ATTEMPTS; attempt++) {
    *reference =
        potential_probe(u, index, ldexp(ENGINE_PROBE_SIZE * (index + 1), -attempt), x, expected);
    if (*reference - u->start_energy < STEEP_WALL_SHARE * TABLE_WALL) break;
    TRY(other(context, x, &energy, gradient));
    if (isfinite(energy)) break;
  }
  return FESFM_OK;
}

fesfm_status engine_compare(const force_engine *engine, const reduced_potential *u,
                            other_engine other, void *context, double *offset) {
  SCRATCH(scratch);
  const int n = 3 * u->system->atoms;
  double *x = NEW(&scratch, double, n), *expected = NEW(&scratch, double, n);
  if (scratch.failed) return OUT_OF_MEMORY();
  *offset = NAN;
  for (int k = 0; k < ENGINE_PROBES; k++) {
    double reference = 0;
    TRY(find_probe(u, other, context, k, x, expected, &reference));
    const fesfm_status status =
        compare_at(engine, u, other, context, x, expected, reference, offset);
    if (status != FESFM_OK) return FAIL(status, "on a test configuration %s", fesfm_last_error());
    if (k == 0 && !engine_can_hold(engine, reference - *offset))
      return FAIL(FESFM_BAD_SYSTEM, "an energy of %.2g kT is too large for single precision",
                  reference - *offset + engine->plan.force.energy_zero);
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
    status = isfinite(reference)
                 ? compare_at(engine, u, other, context, near, expected, reference, &offset)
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
