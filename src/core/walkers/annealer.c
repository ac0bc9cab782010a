#include "walkers/annealer.h"

#include <string.h>

#include "base/error.h"

fesfm_status annealer_init(annealer *a, const fesfm_system *system, const fesfm_cv *cv,
                           const fesfm_job_options *options, const double *offset) {
  TRY(target_init(&a->target, system, cv, options));
  return engine_init(&a->engine, &a->target, options, offset);
}

static fesfm_status make_walkers(annealer *a, const fesfm_job_options *options) {
  TRY(engine_nest_steps(&a->engine, &a->target.potential, logger_of(options)));
  TRY(ensemble_init(&a->ensemble, &a->target, &a->engine, a->prior.traits, options));
  TRY(equilibration_init(&a->production, &a->ensemble));
  return equilibration_init(&a->equilibration, &a->ensemble);
}

static void free_walkers(annealer *a) {
  protocol_free(a->protocol);
  arena_free(&a->equilibration.memory);
  arena_free(&a->production.memory);
  ensemble_free(&a->ensemble);
  a->protocol = NULL;
  a->equilibration = a->production = (equilibration){0};
  a->ensemble = (ensemble){0};
}

fesfm_status annealer_populate(annealer *a, const fesfm_prior *prior,
                               const fesfm_job_options *options) {
  TRY(prior_prepare(prior, &a->target, logger_of(options), &a->prior));
  a->engine.plan.prior = a->prior.layout;
  memcpy(a->engine.plan.pinned, a->prior.pinned, sizeof a->prior.pinned);
  TRY(audit_init(&a->audit, a->engine.plan.atoms));
  return make_walkers(a, options);
}

fesfm_status annealer_use_caller(annealer *a, const fesfm_job_options *options) {
  const double evaluations = ensemble_evaluations(&a->ensemble);
  free_walkers(a);
  engine_use_caller(&a->engine, &a->target.potential, &options->team);
  TRY(make_walkers(a, options));
  ensemble_set_evaluations(&a->ensemble, evaluations);
  return FESFM_OK;
}

void annealer_share(annealer *a) {
  protocol_share(a->protocol, &a->ensemble);
  equilibration_share(&a->equilibration, &a->ensemble);
}

void annealer_free(annealer *a) {
  free_walkers(a);
  arena_free(&a->audit.memory);
  arena_free(&a->prior.memory);
  engine_free(&a->engine);
  target_free(&a->target);
}
