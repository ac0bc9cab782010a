/* The reciprocal part of an Ewald sum: E = sum over k of w(k) |S(k)|^2, with S(k) the sum of
 * q exp(i k . x). If q exp(i (h a + k b) . x) = C + i D and exp(i l c . x) = c + i d, the sums of
 * C c, D d, D c and C d give S for both +l and -l. */
#ifndef FESFM_KERNEL_EWALD_H
#define FESFM_KERNEL_EWALD_H

#include "kernel/layout/ewald.h"
#include "kernel/total.h"

/* The sums of all waves overflow the first cache, so a few atoms go through them together. */
enum { EWALD_BLOCK = 4 };
#define EACH_B_OF_BLOCK UNROLLED for (int b = 0; b < EWALD_BLOCK; b++)

/* For each multiple of a phase: the cosines of a block, and its sines. */
enum { PHASE_SINES = EWALD_BLOCK, PHASE_WIDTH = 2 * EWALD_BLOCK };

KERNEL int k_ewald_workspace(const ewald_layout *e) {
  return e->rows ? WAVE_SUMS * e->waves + PHASE_WIDTH * (e->most[0] + e->most[1] + e->most[2] + 3)
                 : 0;
}

/* The multiples of the three phases of a block. The first has the charges. */
typedef struct k_phases {
  real *of[3];
} k_phases;

/* The last block is filled up with its first atom, without a charge. */
KERNEL k_phases k_phases_at(const ewald_layout *e, const real *x, int first, real *work) {
  k_phases phases;
  for (int a = 0; a < 3; work += AT(PHASE_WIDTH * (e->most[a++] + 1))) {
    phases.of[a] = work;
    for (int b = 0; b < EWALD_BLOCK; b++) {
      const int is_there = first + b < e->count, atom = is_there ? first + b : first;
      const real angle = v_dot(v_splat(e->reciprocal[a]), v_load(x, e->atoms[atom]));
      const real turned = angle - S(2 * M_PI) * r_round(angle * S(0.5 / M_PI));
      const real step_cosine = r_cos(turned), step_sine = r_sin(turned);
      real cosine = r_splat(a > 0 ? 1 : is_there ? e->charges[atom] : 0), sine = r_splat(0);
      real *own = work + AT(b);
      for (int n = 0; n <= e->most[a]; n++, own += AT(PHASE_WIDTH)) {
        own[0] = cosine;
        own[AT(PHASE_SINES)] = sine;
        cosine = cosine * step_cosine - sine * step_sine;
        sine = sine * step_cosine + own[0] * step_sine;
      }
    }
  }
  return phases;
}

/* Returns C of an atom of the block, and gives D. */
KERNEL real k_row_phase(const k_phases *phases, wave_row row, int b, real *sine) {
  const real *first = phases->of[0] + AT(PHASE_WIDTH * row.h + b),
             *second = phases->of[1] + AT(PHASE_WIDTH * (row.k < 0 ? -row.k : row.k) + b);
  const real second_sine = S(row.k < 0 ? -1 : 1) * second[AT(PHASE_SINES)];
  *sine = first[AT(PHASE_SINES)] * second[0] + first[0] * second_sine;
  return first[0] * second[0] - first[AT(PHASE_SINES)] * second_sine;
}

/* `work` starts with the sums. */
KERNEL void k_structure_factors(const ewald_layout *e, const real *x, real *work) {
  for (int i = 0; i < WAVE_SUMS * e->waves; i++) work[AT(i)] = r_splat(e->frozen[i]);
  for (int first = 0; first < e->count; first += EWALD_BLOCK) {
    const k_phases phases = k_phases_at(e, x, first, work + AT(WAVE_SUMS * e->waves));
    real *sums = work;
    for (const wave_row *row = e->row_list, *end = row + e->rows; row < end; row++) {
      real cosine[EWALD_BLOCK], sine[EWALD_BLOCK];
      EACH_B_OF_BLOCK cosine[b] = k_row_phase(&phases, *row, b, &sine[b]);
      const real *third = phases.of[2];
      for (int l = row->count; l > 0; l--, sums += AT(WAVE_SUMS), third += AT(PHASE_WIDTH)) {
        real own[WAVE_SUMS] = {sums[0], sums[AT(1)], sums[AT(2)], sums[AT(3)]};
        EACH_B_OF_BLOCK {
          const real c = third[AT(b)], d = third[AT(PHASE_SINES + b)];
          own[0] += cosine[b] * c;
          own[1] += sine[b] * d;
          own[2] += sine[b] * c;
          own[3] += cosine[b] * d;
        }
        UNROLLED for (int k = 0; k < WAVE_SUMS; k++) sums[AT(k)] = own[k];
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

/* Adds what a row gives to the derivatives of the energy by the three phases of each atom of a
 * block. Those by C and D come first, and then theirs by the third phase. */
KERNEL void k_add_row_slopes(const k_phases *phases, wave_row row, const real *rates,
                             vec3 *by_phase) {
  real by_c[EWALD_BLOCK], by_d[EWALD_BLOCK], c_rate[EWALD_BLOCK], d_rate[EWALD_BLOCK],
      l = r_splat(0);
  const real *third = phases->of[2];
  EACH_B_OF_BLOCK { /* with l = 0, c is 1 and d is 0 */
    by_c[b] = rates[0];
    by_d[b] = rates[AT(2)];
    c_rate[b] = d_rate[b] = r_splat(0);
  }
  for (int n = 1; n < row.count; n++) {
    rates += AT(WAVE_SUMS);
    third += AT(PHASE_WIDTH);
    l += S(1);
    const real r[WAVE_SUMS] = {rates[0], rates[AT(1)], rates[AT(2)], rates[AT(3)]};
    EACH_B_OF_BLOCK {
      const real c = third[AT(b)], d = third[AT(PHASE_SINES + b)];
      by_c[b] = (by_c[b] + c * r[0]) + d * r[3];
      by_d[b] = (by_d[b] + c * r[2]) + d * r[1];
      c_rate[b] = (c_rate[b] + c * (l * r[3])) - d * (l * r[0]);
      d_rate[b] = (d_rate[b] + c * (l * r[1])) - d * (l * r[2]);
    }
  }
  EACH_B_OF_BLOCK {
    real sine;
    const real cosine = k_row_phase(phases, row, b, &sine),
               turn = cosine * by_d[b] - sine * by_c[b];
    by_phase[b].x += S(row.h) * turn;
    by_phase[b].y += S(row.k) * turn;
    by_phase[b].z = (by_phase[b].z + cosine * c_rate[b]) + sine * d_rate[b];
  }
}

/* Adds the energy and its gradient. */
OUTLINED void k_ewald(const ewald_layout *e, const real *x, k_total *energy, real *gradient,
                      real *work) {
  const mat3 reciprocal =
      m_make(v_splat(e->reciprocal[0]), v_splat(e->reciprocal[1]), v_splat(e->reciprocal[2]));
  k_structure_factors(e, x, work);
  k_weigh_waves(e, energy, work);
  for (int first = 0; first < e->count; first += EWALD_BLOCK) {
    const k_phases phases = k_phases_at(e, x, first, work + AT(WAVE_SUMS * e->waves));
    const real *rates = work;
    vec3 by_phase[EWALD_BLOCK];
    EACH_B_OF_BLOCK by_phase[b] = v_zero();
    for (const wave_row *row = e->row_list; row < e->row_list + e->rows;
         rates += AT(WAVE_SUMS * row++->count))
      k_add_row_slopes(&phases, *row, rates, by_phase);
    for (int b = 0; b < EWALD_BLOCK && first + b < e->count; b++)
      v_push(gradient, e->atoms[first + b], r_splat(1), m_apply_transpose(reciprocal, by_phase[b]));
  }
}

#undef EACH_B_OF_BLOCK

#endif
