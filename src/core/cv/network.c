#include "cv/network.h"

#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"

perceptron perceptron_copy(const perceptron *p, arena *memory) {
  perceptron copy = *p;
  for (int l = 0; l < p->layers; l++) {
    copy.weights[l] = COPY(memory, double, p->weights[l], p->sizes[l] * p->sizes[l + 1]);
    copy.biases[l] = COPY(memory, double, p->biases[l], p->sizes[l + 1]);
  }
  return copy;
}

uint64_t perceptron_hash(uint64_t hash, const perceptron *p) {
  hash = hash_more(hash, &p->activation, sizeof p->activation);
  for (int l = 0; l < p->layers; l++) {
    hash = hash_more(hash, p->weights[l], sizeof(double) * p->sizes[l] * p->sizes[l + 1]);
    hash = hash_more(hash, p->biases[l], sizeof(double) * p->sizes[l + 1]);
  }
  return hash;
}

static twin_array in_both(const double *values, int count, arena *memory) {
  float *single = NEW(memory, float, count);
  for (int i = 0; i < count && single; i++) single[i] = (float)values[i];
  return (twin_array){single, values};
}

/* The first layer takes in the change of frame. Returns its longest row. */
static double fold_frame(const double *from, int rows, int per_atom, const fesfm_system *system,
                         int atoms, double *weights, double *biases) {
  double longest = 0;
  for (int i = 0; i < rows; i++) {
    double bias = biases[i], squares = 0;
    for (int j = 0; j < atoms * per_atom; j++, from++) {
      if (j % per_atom >= system->box.dimension) continue;
      weights[(i * atoms + j / per_atom) * 3 + j % per_atom] = *from * system->unit;
      bias += *from * system->origin[j % per_atom];
      squares += square(*from * system->unit);
    }
    biases[i] = bias;
    longest = fmax(longest, sqrt(squares));
  }
  return longest;
}

fesfm_status perceptron_bind(const perceptron *p, int output, const char *name,
                             const fesfm_system *system, int atoms, arena *memory,
                             cv_network *out) {
  const int dimension = system->box.dimension, per_atom = p->sizes[0] == 3 * atoms ? 3 : dimension;
  if (p->sizes[0] != per_atom * atoms)
    return FAIL(FESFM_BAD_INPUT,
                "CV '%s' has the wrong size: it takes %d numbers, and the %d atoms of the "
                "compute's group have %d coordinates. Change the file or the group",
                name, p->sizes[0], atoms, dimension * atoms);
  *out = (cv_network){
      .layers = p->layers, .activation = p->activation, .sizes = {3 * atoms}, .widest = 3 * atoms};
  for (int l = 0; l < p->layers; l++) {
    const int last = l == p->layers - 1, rows = out->sizes[l + 1] = last ? 1 : p->sizes[l + 1],
              first = last ? output : 0;
    const double *from = p->weights[l] + first * p->sizes[l];
    double *weights = NEW(memory, double, rows * out->sizes[l]),
           *biases = NEW(memory, double, rows);
    if (memory->failed) return OUT_OF_MEMORY();
    for (int i = 0; i < rows; i++) biases[i] = p->biases[l][first + i];
    for (int e = 0; e < rows * out->sizes[l] && l > 0; e++) weights[e] = from[e];
    if (l == 0)
      out->scale =
          (float)(1 / (fold_frame(from, rows, per_atom, system, atoms, weights, biases) + 1e-30));
    out->weights[l] = in_both(weights, rows * out->sizes[l], memory);
    out->biases[l] = in_both(biases, rows, memory);
    out->widest = int_max(out->widest, rows);
  }
  return memory->failed ? OUT_OF_MEMORY() : FESFM_OK;
}
