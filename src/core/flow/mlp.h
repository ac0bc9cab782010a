/* A multilayer perceptron with SiLU, which carries directional derivatives along with its values,
 * and backpropagates through both. */
#ifndef FESFM_FLOW_MLP_H
#define FESFM_FLOW_MLP_H

#include "base/arena.h"
#include "base/random.h"
#include "base/safetensors.h"

enum { MLP_MAX_LAYERS = 8 };

typedef struct mlp {
  int layers; /* all but the last are followed by SiLU */
  int sizes[MLP_MAX_LAYERS + 1];
  int count;
  float *parameters; /* for each layer, the weights (outputs x inputs), then the biases */
} mlp;

/* Check memory->failed afterwards. */
mlp mlp_make(int layers, const int *sizes, arena *memory);
/* The output starts as 0. */
void mlp_randomize(mlp *net, random_stream *stream);
/* Where a layer's weights start among the parameters. */
int mlp_offset(const mlp *net, int layer);

/* Lists the weights and biases, by layer_tensors. Returns how many tensors they are. */
int mlp_list(const mlp *net, const char *prefix, tensor *tensors);

typedef void (*logistic_function)(int count, const float *z, float *out);

/* Each array has (1 + tangents) x batch rows: all values, then all of each tangent. */
typedef struct mlp_pass {
  int batch, tangents; /* `batch` may be lowered between passes */
  logistic_function logistic;
  float *activations[MLP_MAX_LAYERS + 1]; /* the first is the input, the last the output */
  float *sums[MLP_MAX_LAYERS], *gates[MLP_MAX_LAYERS];
  float *adjoints[MLP_MAX_LAYERS + 1]; /* the last is d(loss) / d(output) */
} mlp_pass;

/* Check memory->failed afterwards. */
mlp_pass mlp_pass_make(const mlp *net, int batch, int tangents, logistic_function logistic,
                       arena *memory);
/* Returns the output. */
const float *mlp_forward(const mlp *net, const mlp_pass *pass);
/* After mlp_forward, and with the last adjoints set: fills d(loss) / d(parameters) or, if
 * that is NULL, the first adjoints. */
void mlp_backward(const mlp *net, const mlp_pass *pass, float *gradient);

/* Adam (Kingma and Ba), with the norm of the gradient held under 10. */
typedef struct adam {
  float *gradient, *mean, *square;
  int64_t steps;
} adam;

adam adam_make(const mlp *net, arena *memory);
/* A rate that goes from the first to the last along a cosine, as `share` goes from 0 to 1. */
double adam_rate(double first, double last, double share);
void adam_step(adam *state, double rate, mlp *net);

#endif
