/* A perceptron of the coordinates of some atoms; m = 1. With one layer it is a linear CV. */
#ifndef FESFM_KERNEL_CV_NETWORK_H
#define FESFM_KERNEL_CV_NETWORK_H

#include "kernel/cv_point.h"
#include "kernel/network.h"

/* The sum over the units of d(output)/d(unit) * curvature * |grad z|^2, one input at a time. */
KERNEL real k_network_laplacian(k_cv_input in, const real *slopes, const real *weights, real *a,
                                real *b) {
  const cv_network *net = in.component->network;
  real sum = r_splat(0);
  for (int j = 0; j < net->sizes[0] && net->layers > 1; j++) {
    if (in.mobility[j / 3] == 0 || j % 3 >= in.cell->dimension) continue;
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
  const cv_network *net = in.component->network;
  const k_layers work = k_layers_at(net, in.work);
  const int atoms = net->sizes[0] / 3;
  for (int i = 0; i < atoms; i++) v_store(work.a, i, v_load(in.x, in.atoms[i]));
  const real s = k_network(net, work, in.gradient), squares = v_squares(in.gradient, atoms);
  k_cv_point point =
      k_cv_point_of(s, net->layers > 1 ? r_sqrt(squares) * S(net->scale) : r_splat(INFINITY));
  if (in.curved)
    point.laplacian = k_network_laplacian(in, work.slopes, work.curvatures, work.a, work.b);
  return point;
}

#endif
