/* A loss that is quadratic in the last layer of a network is solved for it directly. */
#ifndef FESFM_FLOW_LAST_LAYER_H
#define FESFM_FLOW_LAST_LAYER_H

#include "flow/mlp.h"

typedef struct normal_equations {
  int size, columns, batch;
  double *matrix, *sides;
  double *rows, *misses; /* of one batch */
} normal_equations;

/* Check memory->failed afterwards. */
normal_equations equations_make(int size, int columns, int batch, arena *memory);
/* Adds `weight` times the squares of rows . change + misses. */
void equations_add(const normal_equations *e, double weight);
/* Leaves the change in `sides`, or returns 0. `damping` is relative to the mean of the diagonal. */
int equations_solve(const normal_equations *e, double damping);

static inline int last_hidden_size(const mlp *net) { return net->sizes[net->layers - 1]; }
/* Adds a change of the weights and the bias of one output, whose numbers are `stride` apart.
 * Returns what follows them. */
const double *last_layer_change(mlp *net, int output, const double *change, int stride);

#endif
