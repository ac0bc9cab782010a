/* The features of a feature_layout. */
#ifndef FESFM_KERNEL_FEATURES_H
#define FESFM_KERNEL_FEATURES_H

#include "kernel/cv.h"
#include "kernel/layout/drift.h"

/* The reals that the drift of one walker needs. */
KERNEL int k_drift_workspace(const drift_layout *drift) {
  return drift->features.count + k_network_workspace(&drift->network);
}

KERNEL vec3 k_apart(const real *x, int i, int j) { return v_sub(v_load(x, i), v_load(x, j)); }

/* `s` holds the CVs. `chain` receives the slopes of the two features of each. */
KERNEL void k_features(const feature_layout *f, int atoms, const real *x, const real *s,
                       double progress, real *chain, real *values) {
  int k = 0;
  values[AT(k++)] = r_splat(S(progress));
  for (int a = 0; k < f->first_own; a++) {
    const scalar frequency = S(f->frequency[a]);
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): two features a CV */
    const real cosine = r_cos(frequency * s[a]), sine = r_sin(frequency * s[a]);
    values[AT(k++)] = frequency > 0 ? cosine : s[a];
    values[AT(k++)] = S(f->periodic[a]) * sine;
    chain[2 * a] = frequency > 0 ? -frequency * sine : r_splat(1);
    chain[2 * a + 1] = S(f->periodic[a]) * frequency * cosine;
  }
  for (int i = 0; i < atoms && f->by_distances; i++)
    for (int j = 0; j < i; j++) values[AT(k++)] = r_sqrt(v_dot(k_apart(x, i, j), k_apart(x, i, j)));
  real squares = r_splat(0);
  for (int i = 0; i < 3 * atoms && !f->by_distances; i++, k++) {
    squares += (x[AT(i)] - S(f->centre[k])) * (x[AT(i)] - S(f->centre[k]));
    values[AT(k)] = x[AT(i)];
  }
  if (!f->by_distances) values[AT(k)] = squares;
  for (k = 0; k < f->count; k++) values[AT(k)] = (values[AT(k)] - S(f->centre[k])) * S(f->scale[k]);
}

/* Adds to `out` the gradient of the sum of `weights` times the features. Overwrites `weights`. */
KERNEL void k_features_pull(const feature_layout *f, const cv_layout *cv, int atoms, const real *x,
                            const real *cv_gradient, const real *chain, scalar factor,
                            real *weights, real *out) {
  for (int k = 0; k < f->count; k++) weights[AT(k)] *= factor * S(f->scale[k]);
  const real radial = S(2) * weights[AT(f->count - 1)];
  for (int i = 0, k = f->first_own; i < 3 * atoms && !f->by_distances; i++, k++)
    out[AT(i)] += weights[AT(k)] + radial * (x[AT(i)] - S(f->centre[k]));
  for (int i = 0, k = f->first_own; i < atoms && f->by_distances; i++)
    for (int j = 0; j < i; j++, k++) {
      const vec3 along = v_unit(k_apart(x, i, j));
      v_push(out, i, weights[AT(k)], along);
      v_push(out, j, -weights[AT(k)], along);
    }
  for (int k = 1; k < f->first_own; k++)
    k_cv_push(cv, (k - 1) / 2, cv_gradient, weights[AT(k)] * chain[k - 1], out);
}

#endif
