/* What computes the walkers' forces: the caller's function, or the batched kernels if they agree
 * with it. */
#ifndef FESFM_TARGET_ENGINE_H
#define FESFM_TARGET_ENGINE_H

#include "backend/backend.h"
#include "base/communicator.h"
#include "base/log.h"
#include "base/watch.h"
#include "forcefield/terms.h"
#include "target/target.h"

typedef struct force_engine {
  arena memory;
  const backend *kernels;
  const fesfm_device *device; /* moves the walkers in their place; or NULL */
  communicator comm; /* its ranks share the walkers */
  double energy_offset; /* a constant part of U1 that the kernels leave out */
  double force_slack, energy_slack; /* by which an Ewald sum and the caller's may differ */
  fesfm_cv *restraints[MOST_RESTRAINTS]; /* of the plan; NULL past the last */
  move_plan plan;
  const reduced_potential *caller; /* whose forces it takes, if any */
  struct watch *watch; /* asked before each of those */
} force_engine;

/* Chooses the engine, and fills its plan but for the prior. `engine` starts as zeros. Free it
 * after a failure too. Unless NULL, `offset` is the energy_offset of a saved job, or NaN. */
fesfm_status engine_init(force_engine *engine, const target_system *target,
                         const fesfm_job_options *options, const double *offset);
void engine_free(force_engine *engine);
/* A step of that, once the other terms are packed. The system must outlast the engine. */
fesfm_status engine_pack_restraints(force_engine *engine, const fesfm_terms *terms,
                                    const fesfm_system *system, double energy_unit);
/* After a comparison has failed: logs why, or fails if the batched engine was asked for. */
fesfm_status engine_give_up(const fesfm_job_options *options);
void engine_use_caller(force_engine *engine, const reduced_potential *u, const fesfm_team *team);
/* Sets the inner steps of the plan, once that has its prior. */
fesfm_status engine_nest_steps(force_engine *engine, const reduced_potential *u, logger out);

typedef fesfm_status (*other_engine)(void *context, const double *x, double *energy,
                                     double *gradient);
/* Fails with FESFM_BAD_SYSTEM and a bare cause unless `other` gives the forces of `u`, and its
 * energies less `offset`. */
fesfm_status engine_compare(const force_engine *engine, const reduced_potential *u,
                            other_engine other, void *context, double *offset);
/* Likewise at one configuration, for the offset of `engine`. All its ranks get the same answer. */
fesfm_status engine_compare_at(const force_engine *engine, const reduced_potential *u,
                               other_engine other, void *context, const double *x);
/* Whether the kernels can sum an energy of this size well enough. */
int engine_can_hold(const force_engine *engine, double energy);
/* The rate of the kernels over that of the caller's forces, timed on `count` configurations. All
 * ranks get the same. */
fesfm_status engine_lead(const force_engine *engine, const reduced_potential *u,
                         const fesfm_job_options *options, int count, const double *x,
                         double *lead);
/* Whether that is to decide: the engine is left to us, and may lose. */
int engine_is_on_trial(const force_engine *engine, const fesfm_job_options *options);
void engine_log_slow(const fesfm_job_options *options, double lead);
/* The kernels of a force_engine, as such another. */
fesfm_status engine_vector_target(void *context, const double *x, double *energy, double *gradient);
/* Roughly, in pair terms of the kernels, each about a nanosecond. */
double engine_step_cost(const move_plan *plan);

#endif
