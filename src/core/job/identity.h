/* A few numbers that tell whether two jobs may pool their samples. */
#ifndef FESFM_JOB_IDENTITY_H
#define FESFM_JOB_IDENTITY_H

#include "fesfm_dynamics.h"
#include "prior/prior.h"
#include "target/engine.h"

/* Restart files hold them in this order. */
enum {
  MARK_ATOMS,
  MARK_CVS,
  MARK_TEMPERATURE,
  MARK_PRIOR,
  MARK_SETTINGS,
  MARK_BOX,
  MARK_PLACES,
  MARK_ENERGY,
  MARK_ENGINE,
  MARK_COUNT
};

typedef struct identity {
  double marks[MARK_COUNT];
  double slack[MARK_COUNT]; /* for rounding; 0 where the mark is a hash */
} identity;

/* Each sets its own marks. */
void identity_of_system(const fesfm_system *system, const fesfm_cv *cv, identity *out);
void identity_of_settings(const fesfm_job_options *o, const fesfm_prior *prior, identity *out);
/* All marks of a job in the caller's dynamics, whose atoms may be anywhere. */
identity identity_of_dynamics(const fesfm_dynamics_options *o, const fesfm_run *run);
void identity_of_engine(const force_engine *engine, const fesfm_job_options *o, identity *out);
fesfm_status identity_of_energy(const reduced_potential *u, identity *out);

/* Names the first difference, as in "the CVs"; NULL if there is none. */
const char *identity_difference(const identity *a, const identity *b);
/* Fails, and names the difference, unless a saved job is the same as this one. */
fesfm_status identity_require_saved(const identity *saved, const identity *now);
/* Fails, in all processes, unless they have the same. */
fesfm_status identity_require_shared(const identity *own, const fesfm_team *processes);

#endif
