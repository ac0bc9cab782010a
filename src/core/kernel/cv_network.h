/* A perceptron of the coordinates of some atoms; m = 1. With one layer it is a linear CV. */
#ifndef FESFM_KERNEL_CV_NETWORK_H
#define FESFM_KERNEL_CV_NETWORK_H

#include "kernel/cv_point.h"

/* The reals of workspace: two for each unit, and two layers to pass things on. */
KERNEL int k_network_workspace(const cv_network *net) {
  return 2 * (net->layers + 1) * net->widest;
}

/* The activation of z. Gives its first and second derivatives. */
KERNEL real k_activate(cv_activation kind, real z, real *slope, real *bend) {
  const real decay = r_exp(-r_min(r_abs(z) * S(kind == ACTIVATION_TANH ? 2 : 1), r_splat(60)));
  const real gate = r_select(z < S(0), decay, r_splat(1)) * r_inverse(S(1) + decay);
  const real first = gate * (S(1) - gate), second = first * (S(1) - S(2) * gate);
  switch (kind) {
    case ACTIVATION_TANH: /* 2 logistic(2 z) - 1 */
      *slope = S(4) * first;
      *bend = S(8) * second;
      return S(2) * gate - S(1);
    case ACTIVATION_SILU:
      *slope = gate + z * first;
      *bend = S(2) * first + z * second;
      return z * gate;
    case ACTIVATION_SIGMOID:
      *slope = first;
      *bend = second;
      return gate;
    default:
      *slope = gate;
      *bend = first;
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

/* The sum over the units of d(output)/d(unit) * bend * |grad z|^2, one input at a time. */
KERNEL real k_network_laplacian(k_cv_input in, const real *slopes, const real *weights, real *a,
                                real *b) {
  const cv_network *net = in.network;
  real sum = r_splat(0);
  for (int j = 0; j < net->sizes[0] && net->layers > 1; j++) {
    if (in.mobile[j / 3] == 0 || j % 3 >= in.cell->dimension) continue;
    for (int i = 0; i < net->sizes[1]; i++)
      a[AT(i)] = r_splat(PICK(net->weights[0])[i * net->sizes[0] + j]);
    for (int l = 1; l < net->layers; l++) {
      for (int i = 0; i < net->sizes[l]; i++) {
        sum += weights[AT((l - 1) * net->widest + i)] * a[AT(i)] * a[AT(i)];
        b[AT(i)] = a[AT(i)] * slopes[AT((l - 1) * net->widest + i)];
      }
      if (l + 1 < net->layers)
        k_matrix(PICK(net->weights[l]), net->sizes[l], 1, net->sizes[l + 1], net->sizes[l], b, a);
    }
  }
  return sum;
}

OUTLINED k_cv_point k_cv_network(k_cv_input in) {
  const cv_network *net = in.network;
  const int wide = net->widest, n = net->sizes[0];
  real *a = in.work, *b = a + AT(wide), *slopes = b + AT(wide),
       *bends = slopes + AT(net->layers * wide);
  for (int i = 0; i < n / 3; i++) v_store(a, i, v_load(in.x, in.atoms[i]));
  for (int l = 0; l < net->layers; l++) {
    k_matrix(PICK(net->weights[l]), net->sizes[l], 1, net->sizes[l + 1], net->sizes[l], a, b);
    for (int i = 0; i < net->sizes[l + 1]; i++) {
      const real z = b[AT(i)] + S(PICK(net->biases[l])[i]);
      a[AT(i)] = l + 1 < net->layers ? k_activate(net->activation, z, &slopes[AT(l * wide + i)],
                                                  &bends[AT(l * wide + i)])
                                     : z;
    }
  }
  k_cv_point point;
  point.s = a[0];

  a[0] = r_splat(1);
  for (int l = net->layers - 1; l >= 0; l--) {
    k_matrix(PICK(net->weights[l]), 1, net->sizes[l], net->sizes[l], net->sizes[l + 1], a,
             l ? b : in.gradient);
    for (int i = 0; i < net->sizes[l] && l > 0; i++) {
      a[AT(i)] = b[AT(i)] * slopes[AT((l - 1) * wide + i)];
      bends[AT((l - 1) * wide + i)] *= b[AT(i)];
    }
  }
  real squares = r_splat(0);
  for (int j = 0; j < n; j++) squares += in.gradient[AT(j)] * in.gradient[AT(j)];
  point.reach = net->layers > 1 ? r_sqrt(squares) * S(net->scale) : r_splat(INFINITY);
  point.laplacian = in.curved ? k_network_laplacian(in, slopes, bends, a, b) : r_splat(0);
  point.measure_slope = r_splat(0);
  point.spin = v_zero();
  return point;
}

#endif
