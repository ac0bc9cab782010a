/* Chooses between the caller's forces and the batched ones, after comparing them. */
#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "target/problem.h"

/* Energies may differ by a constant. The bounds leave room for single precision. */
fesfm_status engine_compare(problem *p, other_engine other, void *context) {
  enum { PROBES = 8 };
  SCRATCH(scratch);
  const int n = 3 * p->plan.atoms;
  double *x = NEW(&scratch, double, n), *expected = NEW(&scratch, double, n),
         *gradient = NEW(&scratch, double, n);
  if (scratch.failed) return OUT_OF_MEMORY();
  double offset = 0, noise = 0;
  for (int k = 0; k < PROBES; k++) {
    const double reference = problem_probe(p, k, 0.25 * (k + 1), x, expected);
    double energy = 0, misfit = 0;
    TRY(other(context, x, &energy, gradient));
    for (int i = 0; i < n; i++) misfit += p->plan.mobile[i] * square(gradient[i] - expected[i]);
    const double norm = sqrt(inner(n, expected, expected));
    if (k == 0) {
      offset = energy - reference;
      p->energy_offset = -offset;
      noise = 3e-3 + 1e-6 * fabs(energy);
    }
    const double gap = fabs(energy - reference - offset);
    if (!(sqrt(misfit) <= 1e-3 * (norm + 0.1) && gap <= noise + 1e-4 * norm + 1e-6 * fabs(energy)))
      return FAIL(FESFM_BAD_SYSTEM,
                  "on a test configuration its energy is off by %.2g kT and its forces by %.2g %%",
                  gap, 100 * sqrt(misfit) / (norm + 1e-300));
    if (noise > 0.03)
      return FAIL(FESFM_BAD_SYSTEM, "an energy of %.2g kT is too large for single precision",
                  energy);
  }
  return FESFM_OK;
}

static fesfm_status vector_target(void *context, const double *x, double *energy,
                                  double *gradient) {
  SCRATCH(scratch);
  const problem *p = context;
  void *work = arena_alloc(&scratch, 1, p->vectors->workspace(&p->plan));
  if (!work) return OUT_OF_MEMORY();
  p->vectors->target(&p->plan, 1, x, energy, gradient, 1, work);
  return FESFM_OK;
}

fesfm_status engine_choose(problem *p, const fesfm_terms *terms) {
  TRY(backend_choose(&p->vectors));
  const fesfm_engine wanted = p->options.engine;
  if (wanted == FESFM_ENGINE_BATCHED && !terms)
    return FAIL(FESFM_BAD_INPUT, "Engine batched needs the terms of the force field");
  if (wanted != FESFM_ENGINE_CALLER && terms) {
    const reduction units = {p->kt, p->unit, {p->origin[0], p->origin[1], p->origin[2]}};
    TRY(terms_pack(terms, p->plan.atoms, &units, &p->memory, &p->plan.force));
    const fesfm_status status = engine_compare(p, vector_target, p);
    if (status == FESFM_OK) {
      p->engine = p->vectors;
      p->device = p->options.device;
      p->comm = comm_make(&p->options.team, 0);
      if (!p->device)
        problem_log(p,
                    "engine batched (%s, %d lanes, %d thread%s): it covers every style and "
                    "reproduces the forces",
                    p->engine->name, p->engine->lanes, p->options.threads,
                    p->options.threads > 1 ? "s" : "");
      return FESFM_OK;
    }
    if (status != FESFM_BAD_SYSTEM) return status;
    if (wanted == FESFM_ENGINE_BATCHED)
      return FAIL(status, "Engine %s does not reproduce this force field: %s. Use engine lammps",
                  p->options.device ? "kokkos" : "batched", fesfm_last_error());
    problem_log(p, "engine lammps: the SIMD path does not reproduce this force field: %s",
                fesfm_last_error());
  }
  p->engine = &backend_double;
  p->comm = comm_make(&p->options.team, 1);
  p->plan.force = (force_layout){0};
  p->plan.target = problem_energy;
  p->plan.push = problem_push;
  p->plan.context = p;
  p->energy_offset = 0;
  return FESFM_OK;
}
