/* The perceptrons behind the CVs `linear` and `network`. */
#ifndef FESFM_CV_NETWORK_H
#define FESFM_CV_NETWORK_H

#include "base/safetensors.h"
#include "kernel/layout/network.h"
#include "system/system.h"

/* As in the file: in the user's units, on the coordinates of the group's atoms in order of ID. */
typedef struct perceptron {
  int layers, sizes[CV_MAX_LAYERS + 1];
  cv_activation activation;
  double *weights[CV_MAX_LAYERS], *biases[CV_MAX_LAYERS];
} perceptron;

extern const char *const activation_names[ACTIVATION_COUNT];

/* Each makes the arrays in `memory`. */
fesfm_status perceptron_read_vector(const char *path, arena *memory, perceptron *out);
fesfm_status perceptron_read(const char *path, arena *memory, perceptron *out);
/* From the tensors whose names start with `prefix`, and the metadata entry `prefix`activation. */
fesfm_status perceptron_take(const safetensors *file, const char *prefix, arena *memory,
                             perceptron *out);
/* Continues a hash. */
uint64_t perceptron_hash(uint64_t hash, const perceptron *p);
perceptron perceptron_copy(const perceptron *p, arena *memory);

/* The reverse of perceptron_take. Returns the number of tensors, two for each layer. */
int perceptron_list(const perceptron *p, const char *prefix, json_t *metadata, tensor *tensors);

/* One output, on x, y and z of `atoms` atoms in the system's own frame. `name` is for messages. */
fesfm_status perceptron_bind(const perceptron *p, int output, const char *name,
                             const fesfm_system *system, int atoms, arena *memory, cv_network *out);

#endif
