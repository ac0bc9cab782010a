/* The kernel bodies, compiled for one kind of processor. Callers hold walkers in double precision,
 * one after another, and never see a SIMD batch. */
#ifndef FESFM_BACKEND_BACKEND_H
#define FESFM_BACKEND_BACKEND_H

#include <stddef.h>

#include "backend/accumulator.h"
#include "backend/pair_pass.h"
#include "kernel/layout/drift.h"
#include "kernel/layout/key.h"
#include "kernel/layout/move.h"
#include "kernel/layout/walker.h"

/* The populations of the walkers in a call: the first `size` walkers are of the first, and so on.
 */
typedef struct walker_populations {
  int size;
  const population_state *states;
  accumulator *samples; /* NULL if the stage takes none */
} walker_populations;

typedef struct backend {
  const char *name;
  int lanes;
  /* The bytes of `work`, which starts as aligned zeros. */
  size_t (*workspace)(const move_plan *plan);
  /* Draws `count` walkers from the prior, and sets their weights. `key` names the first. */
  void (*draw)(const move_plan *plan, move_key key, int count, double *x, walker *walkers,
               void *work);
  /* Switches them to the stage and moves them. */
  void (*move)(const move_plan *plan, const move_stage *stage, move_key key, walker_populations of,
               int count, double *x, walker *walkers, void *work);
  /* `drift_work` has room for k_drift_workspace doubles in each lane. */
  void (*transport)(const move_plan *plan, const drift_layout *drift, const transport_step *step,
                    move_key key, int count, double *x, walker *walkers, void *work,
                    void *drift_work);
  /* U1 and, unless that is NULL, its gradient. `repeats` is more than 1 only for timing. */
  void (*target)(const move_plan *plan, int count, const double *x, double *energies,
                 double *gradients, int repeats, void *work);
  /* Likewise the biased potential of a stage. Its gradient is 0 where nothing moves. */
  void (*potential)(const move_plan *plan, const move_stage *stage, int count, const double *x,
                    double *energies, double *gradients, void *work);
  /* 1 / (1 + exp(-z)), for the networks. */
  void (*logistic)(int count, const float *z, float *out);
  pair_function *pairs;
} backend;

/* Takes its forces from move_plan's `target`. */
extern const backend backend_double;

/* The vector back ends that this processor can run, widest first; NULL past the last. */
const backend *backend_vector(int rank);
/* The widest, or the one that the environment variable FESFM_SIMD names. */
fesfm_status backend_choose(const backend **chosen);

#endif
