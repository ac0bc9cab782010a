/* The reciprocal part of an Ewald sum: E = sum over k of w(k) |S(k)|^2, with S(k) the sum of
 * q exp(i k . x). If q exp(i (h a + k b) . x) = C + i D and exp(i l c . x) = c + i d, the sums of
 * C c, D d, D c and C d give S for both +l and -l. */
#ifndef FESFM_KERNEL_EWALD_H
#define FESFM_KERNEL_EWALD_H

#include "kernel/layout/ewald.h"
#include "kernel/total.h"

KERNEL int k_ewald_workspace(const ewald_layout *e) {
  return e->rows ? WAVE_SUMS * e->waves + 2 * (e->most[0] + e->most[1] + e->most[2] + 3) : 0;
}

/* The cosines and sines of the multiples of an atom's three phases. The first has its charge. */
typedef struct k_phases {
  real *of[3];
} k_phases;

KERNEL k_phases k_phases_at(const ewald_layout *e, const real *x, int atom, real *work) {
  k_phases phases;
  for (int a = 0; a < 3; a++) {
    const real angle = v_dot(v_splat(e->reciprocal[a]), v_load(x, e->atoms[atom]));
    const real turned = angle - S(2 * M_PI) * r_round(angle * S(0.5 / M_PI));
    const real step_cosine = r_cos(turned), step_sine = r_sin(turned);
    real cosine = r_splat(a == 0 ? e->charges[atom] : 1), sine = r_splat(0);
    phases.of[a] = work;
    for (int n = 0; n <= e->most[a]; n++, work += AT(2)) {
      work[0] = cosine;
      work[AT(1)] = sine;
      cosine = cosine * step_cosine - sine * step_sine;
      sine = sine * step_cosine + work[0] * step_sine;
    }
  }
  return phases;
}

/* Returns C, and gives D. */
KERNEL real k_row_phase(const k_phases *phases, wave_row row, real *sine) {
  const real *first = phases->of[0] + AT(2 * row.h),
             *second = phases->of[1] + AT(2 * (row.k < 0 ? -row.k : row.k));
  const real second_sine = row.k < 0 ? -second[AT(1)] : second[AT(1)];
  *sine = first[AT(1)] * second[0] + first[0] * second_sine;
  return first[0] * second[0] - first[AT(1)] * second_sine;
}

/* `work` starts with the sums. */
KERNEL void k_structure_factors(const ewald_layout *e, const real *x, real *work) {
  for (int i = 0; i < WAVE_SUMS * e->waves; i++) work[AT(i)] = r_splat(e->frozen[i]);
  for (int atom = 0; atom < e->count; atom++) {
    const k_phases phases = k_phases_at(e, x, atom, work + AT(WAVE_SUMS * e->waves));
    real *sums = work;
    for (const wave_row *row = e->row_list; row < e->row_list + e->rows; row++) {
      real sine;
      const real cosine = k_row_phase(&phases, *row, &sine);
      for (int l = 0, count = row->count; l < count; l++, sums += AT(WAVE_SUMS)) {
        const real c = phases.of[2][AT(2 * l)], d = phases.of[2][AT(2 * l + 1)];
        sums[0] += cosine * c;
        sums[AT(1)] += sine * d;
        sums[AT(2)] += sine * c;
        sums[AT(3)] += cosine * d;
      }
    }
  }
}

/* Replaces each sum by the derivative of the energy by it. */
KERNEL void k_weigh_waves(const ewald_layout *e, k_total *energy, real *sums) {
  for (const float *w = e->weights; w < e->weights + 2 * e->waves; w += 2, sums += AT(WAVE_SUMS)) {
    const real up = sums[0] - sums[AT(1)], up_sine = sums[AT(2)] + sums[AT(3)];
    const real down = sums[0] + sums[AT(1)], down_sine = sums[AT(2)] - sums[AT(3)];
    k_add(energy,
          w[0] * (up * up + up_sine * up_sine) + w[1] * (down * down + down_sine * down_sine));
    sums[0] = 2 * w[1] * down + 2 * w[0] * up;
    sums[AT(1)] = 2 * w[1] * down - 2 * w[0] * up;
    sums[AT(2)] = 2 * w[0] * up_sine + 2 * w[1] * down_sine;
    sums[AT(3)] = 2 * w[0] * up_sine - 2 * w[1] * down_sine;
  }
}

/* The derivatives of the energy by the three phases of an atom. */
KERNEL vec3 k_phase_gradient(const ewald_layout *e, const k_phases *phases, const real *rates) {
  vec3 by_phase = v_zero();
  for (const wave_row *row = e->row_list; row < e->row_list + e->rows; row++) {
    real sine, turn = r_splat(0), lift = r_splat(0), l = r_splat(0);
    const real cosine = k_row_phase(phases, *row, &sine);
    for (int n = 0; n < row->count; n++, rates += AT(WAVE_SUMS), l += S(1)) {
      const real c = phases->of[2][AT(2 * n)], d = phases->of[2][AT(2 * n + 1)];
      turn += c * (cosine * rates[AT(2)] - sine * rates[0]) +
              d * (cosine * rates[AT(1)] - sine * rates[AT(3)]);
      lift += l * (c * (sine * rates[AT(1)] + cosine * rates[AT(3)]) -
                   d * (cosine * rates[0] + sine * rates[AT(2)]));
    }
    by_phase = v_add(by_phase, v_make(S(row->h) * turn, S(row->k) * turn, lift));
  }
  return by_phase;
}

/* Adds the energy and its gradient. */
OUTLINED void k_ewald(const ewald_layout *e, const real *x, k_total *energy, real *gradient,
                      real *work) {
  const mat3 reciprocal =
      m_make(v_splat(e->reciprocal[0]), v_splat(e->reciprocal[1]), v_splat(e->reciprocal[2]));
  k_structure_factors(e, x, work);
  k_weigh_waves(e, energy, work);
  for (int atom = 0; atom < e->count; atom++) {
    const k_phases phases = k_phases_at(e, x, atom, work + AT(WAVE_SUMS * e->waves));
    v_push(gradient, e->atoms[atom], r_splat(1),
           m_apply_transpose(reciprocal, k_phase_gradient(e, &phases, work)));
  }
}

#endif
