/* Priors. A kind has a file here and a row in prior.c; one with a potential of its own also has a
 * body in kernel/prior_*.h. */
#ifndef FESFM_PRIOR_PRIOR_H
#define FESFM_PRIOR_PRIOR_H

#include "base/random.h"
#include "engine/problem.h"

/* A prior as the paper draws from it, without weights, and with nothing else to know. */
typedef struct prior_sketch {
  double *centre; /* a whole configuration */
  int modes; /* if 0, every mobile coordinate has the spread `sigma` */
  double sigma, *vectors; /* each mode over all atoms, times its spread */
  int pinned[3], mirror;
  alignment align;
  double pivot[3], axis[3];
} prior_sketch;

void sketch_draw(const prior_sketch *sketch, const fesfm_system *system, random_stream *stream,
                 double *x);
/* Turns the mobile atoms about the pivot by a uniform rotation, and with `mirror` reflects them
 * half of the time. */
void sketch_orient(const prior_sketch *sketch, const fesfm_system *system, random_stream *stream,
                   double *x);

typedef struct prior_kind {
  const char *name;
  /* Reads the words after the name, and sets the description. */
  fesfm_status (*parse)(int count, const char *const *words, double temperature, int *used,
                        fesfm_prior *prior);
  /* Fills p->plan.prior, and makes in p->memory what `draw` needs, which starts with a sketch. */
  fesfm_status (*prepare)(const fesfm_prior *prior, problem *p, void **source);
  /* Moves `x`, which holds the start, to a draw, and returns its log weight. `work` holds nine
   * numbers an atom. NULL if there are no direct draws, and the walkers must equilibrate. */
  double (*draw)(const problem *p, const void *source, random_stream *stream, double *x,
                 double *work);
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
