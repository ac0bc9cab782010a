/* A perceptron with one output, and its gradient. */
#ifndef FESFM_KERNEL_NETWORK_H
#define FESFM_KERNEL_NETWORK_H

#include "kernel/layout/network.h"
#include "kernel/vec3.h"

/* The reals of workspace: two for each unit, and two layers to pass things on. */
KERNEL int k_network_workspace(const cv_network *net) {
  return 2 * (net->layers + 1) * net->widest;
}

/* The activation of z. Gives its first and second derivatives. */
KERNEL real k_activate(cv_activation kind, real z, real *slope, real *curvature) {
  const real decay = r_exp(-r_min(r_abs(z) * S(kind == ACTIVATION_TANH ? 2 : 1), r_splat(60)));
  const real gate = r_select(z < S(0), decay, r_splat(1)) * r_inverse(S(1) + decay);
  const real first = gate * (S(1) - gate), second = first * (S(1) - S(2) * gate);
  switch (kind) {
    case ACTIVATION_TANH: /* 2 logistic(2 z) - 1 */
      *slope = S(4) * first;
      *curvature = S(8) * second;
      return S(2) * gate - S(1);
    case ACTIVATION_SILU:
      *slope = gate + z * first;
      *curvature = S(2) * first + z * second;
      return z * gate;
    case ACTIVATION_SIGMOID:
      *slope = first;
      *curvature = second;
      return gate;
    default:
      *slope = gate;
      *curvature = first;
      return r_max(z, r_splat(0)) + r_log(S(1) + decay);
  }
}

/* out_i = sum_j w[i * across + j * along] in_j, four at a time, so that the sums overlap. */
KERNEL void k_matrix(const scalar *w, int across, int along, int outputs, int inputs,
                     const real *in, real *out) {
  int i = 0;
  for (; i + 4 <= outputs; i += 4) {
    real sum[4] = {r_splat(0), r_splat(0), r_splat(0), r_splat(0)};
    for (int j = 0; j < inputs; j++) {
      UNROLLED for (int k = 0; k < 4; k++) sum[k] += w[(i + k) * across + j * along] * in[AT(j)];
    }
    UNROLLED for (int k = 0; k < 4; k++) out[AT(i + k)] = sum[k];
  }
  for (; i < outputs; i++) {
    real sum = r_splat(0);
    for (int j = 0; j < inputs; j++) sum += w[i * across + j * along] * in[AT(j)];
    out[AT(i)] = sum;
  }
}

/* Its workspace. */
typedef struct k_layers {
  real *a, *b, *slopes, *curvatures;
} k_layers;

KERNEL k_layers k_layers_at(const cv_network *net, real *work) {
  const k_layers layers = {work, work + AT(net->widest), work + AT(2 * net->widest),
                           work + AT((2 + net->layers) * net->widest)};
  return layers;
}

/* The output for the input in work.a. Leaves each curvature times d(output)/d(unit). */
OUTLINED real k_network(const cv_network *net, k_layers work, real *gradient) {
  const int wide = net->widest;
  real *a = work.a, *b = work.b;
  for (int l = 0; l < net->layers; l++) {
    k_matrix(PICK(net->weights[l]), net->sizes[l], 1, net->sizes[l + 1], net->sizes[l], a, b);
    for (int i = 0; i < net->sizes[l + 1]; i++) {
      const real z = b[AT(i)] + S(PICK(net->biases[l])[i]);
      a[AT(i)] = l + 1 < net->layers
                     ? k_activate(net->activation, z, &work.slopes[AT(l * wide + i)],
                                  &work.curvatures[AT(l * wide + i)])
                     : z;
    }
  }
  const real output = a[0];
  a[0] = r_splat(1);
  for (int l = net->layers - 1; l >= 0; l--) {
    k_matrix(PICK(net->weights[l]), 1, net->sizes[l], net->sizes[l], net->sizes[l + 1], a,
             l ? b : gradient);
    for (int i = 0; i < net->sizes[l] && l > 0; i++) {
      a[AT(i)] = b[AT(i)] * work.slopes[AT((l - 1) * wide + i)];
      work.curvatures[AT((l - 1) * wide + i)] *= b[AT(i)];
    }
  }
  return output;
}

#endif
