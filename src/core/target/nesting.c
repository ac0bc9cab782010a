/* Multiple time steps (r-RESPA): decides how many inner steps the stiff terms take. They pay if the
 * other terms cost more and change more slowly. The Metropolis test makes any choice exact. */
#include "base/error.h"
#include "base/numeric.h"
#include "forcefield/terms.h"
#include "target/engine.h"
#include "tuning/parameters.h"

/* In pair terms. */
static double cost_of(const force_layout *force) {
  double cost = 2 * square(force->born.count) + force->field.count +
                0.5 * force->ewald.count * force->ewald.waves;
  for (int k = 0; k < force->neighbors.count; k++) cost += force->neighbors.terms[k].near_pairs;
  for (term_form form = 0; form < FORM_COUNT; form++)
    cost += force->lists[form].count * (term_shapes[form].atoms == 2 ? 1 : term_shapes[form].atoms);
  return cost;
}

double engine_step_cost(const move_plan *plan) {
  return plan->target ? CALLER_STEP_COST(plan->atoms)
                      : cost_of(&plan->force) + MOVED_ATOM_COST * plan->atoms;
}

/* The size of the change of the gradient between two configurations. */
static fesfm_status stiffness_of(const backend *kernels, const move_plan *plan, const double *x,
                                 double *stiffness) {
  SCRATCH(scratch);
  const int n = 3 * plan->atoms;
  double energies[2], *gradients = NEW(&scratch, double, 2 * n), sum = 0;
  void *work = arena_alloc(&scratch, 1, kernels->workspace(plan));
  if (scratch.failed) return OUT_OF_MEMORY();
  kernels->target(plan, 2, x, energies, gradients, 1, work);
  for (int i = 0; i < n; i++) sum += plan->mobile[i] * square(gradients[i] - gradients[n + i]);
  *stiffness = sqrt(sum);
  return FESFM_OK;
}

fesfm_status engine_nest_steps(force_engine *engine, const reduced_potential *u, logger out) {
  SCRATCH(scratch);
  move_plan *plan = &engine->plan;
  const int n = 3 * plan->atoms;
  plan->inner_steps = 1;
  /* The other priors are stiff themselves. */
  if (plan->target || plan->clusters.count || plan->prior.form != PRIOR_SCALED_TARGET)
    return FESFM_OK;
  move_plan stiff = *plan, soft = *plan;
  stiff.force = (force_layout){.tables = plan->force.tables};
  for (term_form form = 0; form < FORM_COUNT; form++)
    if (form_is_stiff(form)) {
      stiff.force.lists[form] = soft.force.lists[form];
      soft.force.lists[form].count = 0;
    }
  double *x = NEW(&scratch, double, 3 * n), fast = 0, slow = 0;
  if (!x) return OUT_OF_MEMORY();
  for (int k = 0; k < 2; k++) potential_probe(u, k, 1, x + k * n, x + 2 * n);
  TRY(stiffness_of(engine->kernels, &stiff, x, &fast));
  TRY(stiffness_of(engine->kernels, &soft, x, &slow));
  if (fast > 0)
    plan->inner_steps = (int)clamp(
        fmin(sqrt(fast / slow), INNER_STEP_OFFSET + cost_of(&soft.force) / cost_of(&stiff.force)),
        1, MOST_INNER_STEPS);
  if (plan->inner_steps > 1)
    log_line(out, "bonds and angles take %d inner steps to one of the other forces",
             plan->inner_steps);
  return FESFM_OK;
}
