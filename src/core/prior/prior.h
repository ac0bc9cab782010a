/* Priors. A kind has a file here and a row in prior.c; one with a potential of its own also has a
 * body in kernel/prior_*.h, and a weight in kernel/draw.h. */
#ifndef FESFM_PRIOR_PRIOR_H
#define FESFM_PRIOR_PRIOR_H

#include "base/log.h"
#include "kernel/layout/prior.h"
#include "prior/traits.h"
#include "target/target.h"

/* A prior that is fitted to a target. */
typedef struct prepared_prior {
  arena memory;
  const prior_traits *traits;
  prior_layout layout;
  int pinned[3]; /* those axes of the target's along which U0 too lets the centroid stand still */
  double target_share; /* of U1 in dU/dt; 0 if the prior is the target */
} prepared_prior;

typedef struct prior_kind {
  const char *name;
  const prior_traits *traits;
  /* Reads the words after the name, and sets the description. */
  fesfm_status (*parse)(int count, const char *const *words, double temperature, int *used,
                        fesfm_prior *prior);
  /* Fills the layout. `out` starts with the axes that may be pinned, and a share of 1. */
  fesfm_status (*prepare)(const fesfm_prior *prior, const target_system *target, logger report,
                          prepared_prior *out);
} prior_kind;

struct fesfm_prior {
  arena memory;
  const prior_kind *kind;
  char description[96];
  double parameter;
  int count;
  double *numbers;
};

/* Fails unless the prior can serve this system and these options. */
fesfm_status prior_check(const fesfm_prior *prior, const fesfm_system *system,
                         const fesfm_job_options *options);
/* `out` starts as zeros. Free its memory after a failure too. */
fesfm_status prior_prepare(const fesfm_prior *prior, const target_system *target, logger report,
                           prepared_prior *out);
/* Sets the list of mobile atoms in the layout, and returns its zeroed `centre`, or NULL. */
float *prior_list_atoms(const fesfm_system *system, prepared_prior *out);

#endif
