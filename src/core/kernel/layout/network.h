/* A perceptron, as kernel/network.h reads it. */
#ifndef FESFM_KERNEL_LAYOUT_NETWORK_H
#define FESFM_KERNEL_LAYOUT_NETWORK_H

#include "kernel/layout/twin_array.h"

enum { CV_MAX_LAYERS = 8 };

typedef enum cv_activation {
  ACTIVATION_TANH,
  ACTIVATION_SILU,
  ACTIVATION_SIGMOID,
  ACTIVATION_SOFTPLUS,
  ACTIVATION_COUNT
} cv_activation;

/* From x, y and z of each atom to one output. Weights are outputs x inputs. */
typedef struct cv_network {
  int layers, sizes[CV_MAX_LAYERS + 1], widest;
  cv_activation activation;
  float scale; /* a length over which the first layer is linear */
  twin_array weights[CV_MAX_LAYERS], biases[CV_MAX_LAYERS];
} cv_network;

#endif
