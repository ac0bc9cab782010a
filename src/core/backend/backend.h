/* The kernel bodies, compiled for one kind of processor. Callers hold walkers in double precision,
 * one after another, and never see a pack. */
#ifndef FESFM_BACKEND_BACKEND_H
#define FESFM_BACKEND_BACKEND_H

#include <stddef.h>

#include "kernel/layout.h"
#include "surface/tally.h"

typedef struct walker {
  double log_weight;
  double energy, s[FESFM_MAX_CVS]; /* after the last move */
  double acceptance, work; /* of that move, and of the switch before it */
  double target, gap, speed[FESFM_MAX_CVS]; /* U1, U1 - U0 and |grad s|^2 before that move */
} walker;

typedef struct backend {
  const char *name;
  int lanes;
  /* The bytes of `work`, which starts as aligned zeros. */
  size_t (*workspace)(const move_plan *plan);
  /* Switches `count` walkers to the stage and moves them. `key` names the first. */
  void (*move)(const move_plan *plan, const move_stage *stage, move_key key, int count, double *x,
               walker *walkers, tally *records, void *work);
  /* U1 and, unless that is NULL, its gradient. `repeats` is more than 1 only for timing. */
  void (*target)(const move_plan *plan, int count, const double *x, double *energies,
                 double *gradients, int repeats, void *work);
  /* Likewise the biased potential of a stage. Its gradient is 0 where nothing moves. */
  void (*potential)(const move_plan *plan, const move_stage *stage, int count, const double *x,
                    double *energies, double *gradients, void *work);
  /* 1 / (1 + exp(-z)), for the networks. */
  void (*logistic)(int count, const float *z, float *out);
} backend;

/* Takes its forces from move_plan's `target`. */
extern const backend backend_double;

/* The vector back ends that this processor can run, widest first; NULL past the last. */
const backend *backend_vector(int rank);
/* The widest, or the one that the environment variable FESFM_SIMD names. */
fesfm_status backend_choose(const backend **chosen);

#endif
