/* Priors. A kind has a file here and a row in prior.c; one with a potential of its own also has a
 * body in kernel/prior_*.h, and a weight in kernel/draw.h. */
#ifndef FESFM_PRIOR_PRIOR_H
#define FESFM_PRIOR_PRIOR_H

#include "target/problem.h"

typedef struct prior_kind {
  const char *name;
  /* Reads the words after the name, and sets the description. */
  fesfm_status (*parse)(int count, const char *const *words, double temperature, int *used,
                        fesfm_prior *prior);
  /* Fills p->plan.prior. */
  fesfm_status (*prepare)(const fesfm_prior *prior, problem *p);
} prior_kind;

struct fesfm_prior {
  arena memory;
  const prior_kind *kind;
  char description[96];
  double parameter;
  int count;
  double *numbers;
};

extern const prior_kind prior_gaussian, prior_hessian, prior_temper;

/* Sets the list of mobile atoms in the layout, and returns its zeroed `centre`, or NULL. */
float *prior_list_atoms(problem *p);

#endif
