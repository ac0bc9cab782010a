/* Generalized Born solvent: model II of Onufriev, Bashford and Case, Proteins 55, 383 (2004), with
 * the ACE surface term. Every pair counts, bonded or not. */
#ifndef FESFM_KERNEL_BORN_H
#define FESFM_KERNEL_BORN_H

#include "kernel/cell.h"

/* Up to this many atoms the slopes of the screening are stored; beyond, they are computed twice. */
enum { BORN_STORED = 512 };

/* The reals of workspace that k_born needs. */
KERNEL int k_born_workspace(int count) {
  return 4 * count + (count <= BORN_STORED ? count * (count - 1) : 0);
}

/* The integral of 1 / (4 pi r^4) over a sphere of radius `screen` at distance r, outside the radius
 * `core`. Gives its (d/dr) / r as `slope`. */
KERNEL real k_screening(scalar core, scalar screen, real r, real inverse_r, real *slope) {
  const real near = r_max(r_abs(r - screen), r_splat(core)), far = r_max(r + screen, near);
  const real both = r_inverse(near * far), l = far * both, u = near * both;
  const real logarithm = S(0.25) * inverse_r * r_log(near * u);
  const real span = S(0.125) * (l * l - u * u), spread = screen * screen * inverse_r;
  *slope = -(span * (r + spread) + logarithm) * inverse_r * inverse_r;
  return S(0.5) * (l - u) + span * (spread - r) + logarithm +
         r_only(r < screen - core, 1 / core - l);
}

/* The screening of a by b and of b by a, and their slopes. */
KERNEL void k_screen_pair(const born_atom *a, const born_atom *b, vec3 d, real *value,
                          real *slope) {
  const real inverse_r = r_rsqrt(v_dot(d, d)), r = v_dot(d, d) * inverse_r;
  value[0] = k_screening(S(a->core), S(b->screen), r, inverse_r, &slope[0]);
  value[1] = k_screening(S(b->core), S(a->screen), r, inverse_r, &slope[1]);
}

/* 1 / (Born radius) from the total screening. Gives d(radius)/d(screening) as `gain`. */
KERNEL real k_born_inverse_radius(const born_atom *atom, real screening, real *gain) {
  const scalar alpha = S(1), beta = S(0.8), gamma = S(4.85);
  const real psi = S(atom->core) * screening;
  const real decay = r_exp(S(-2) * psi * (alpha - psi * (beta - gamma * psi)));
  const real tangent = (S(1) - decay) * r_inverse(S(1) + decay); /* tanh */
  const real inverse = S(1 / atom->core) - tangent * S(1 / atom->radius);
  *gain = S(atom->core / atom->radius) * (S(1) - tangent * tangent) *
          (alpha - psi * (2 * beta - 3 * gamma * psi)) * r_inverse(inverse * inverse);
  return inverse;
}

/* Returns the energy and adds `sign` times its gradient. */
OUTLINED real k_born(const born_layout *born, const k_cell *cell, const real *x, scalar sign,
                     real *gradient, real *work) {
  const int n = born->count, stored = n <= BORN_STORED;
  const born_atom *atoms = born->atoms;
  real *radius = work, *inverse = work + AT(n), *gain = work + AT(2 * n);
  real *pull = work + AT(3 * n),
       *slopes = work + AT(4 * n); /* pull: screening, then dE/d(radius) */
  real energy = r_splat(0), value[2], slope[2];

  for (int i = 0, pair = 0; i < n; i++) {
    real sum = r_splat(0);
    for (int j = 0; j < i; j++) {
      k_screen_pair(&atoms[i], &atoms[j], k_bond(cell, x, atoms[i].index, atoms[j].index), value,
                    slope);
      sum += value[0];
      pull[AT(j)] += value[1];
      for (int k = 0; k < 2 && stored; k++) slopes[AT(pair++)] = slope[k];
    }
    pull[AT(i)] = sum;
  }

  for (int i = 0; i < n; i++) {
    const real b = inverse[AT(i)] = k_born_inverse_radius(&atoms[i], pull[AT(i)], &gain[AT(i)]);
    const real exposed = S(atoms[i].radius) * b, cube = exposed * exposed * exposed;
    const real surface = S(atoms[i].surface) * cube * cube;
    const real self = S(-0.5 * atoms[i].charge * atoms[i].charge) * b;
    radius[AT(i)] = r_inverse(b);
    energy += surface + self;
    real own = -(S(6) * surface + self) * b;
    vec3 push = v_zero();
    for (int j = 0; j < i; j++) { /* E = -q q / f, f^2 = r^2 + R R exp(-r^2 / (4 R R)) */
      const vec3 d = k_bond(cell, x, atoms[i].index, atoms[j].index);
      const real r2 = v_dot(d, d), ratio = S(0.25) * r2 * b * inverse[AT(j)], decay = r_exp(-ratio);
      const real inverse_f = r_rsqrt(r2 + radius[AT(i)] * radius[AT(j)] * decay);
      const real e = S(-atoms[i].charge * atoms[j].charge) * inverse_f,
                 by_f = -e * inverse_f * inverse_f;
      const real tension = sign * by_f * (S(1) - S(0.25) * decay);
      const real by_radii = S(0.5) * by_f * decay * (S(1) + ratio);
      energy += e;
      own += by_radii * radius[AT(j)];
      pull[AT(j)] += by_radii * radius[AT(i)];
      push = v_step(push, tension, d);
      v_push(gradient, atoms[j].index, tension, d);
    }
    pull[AT(i)] = own;
    v_push(gradient, atoms[i].index, r_splat(-1), push);
  }

  for (int i = 0, pair = 0; i < n; i++) {
    pull[AT(i)] *= sign * gain[AT(i)];
    vec3 push = v_zero();
    for (int j = 0; j < i; j++) {
      const vec3 d = k_bond(cell, x, atoms[i].index, atoms[j].index);
      if (!stored) k_screen_pair(&atoms[i], &atoms[j], d, value, slope);
      for (int k = 0; k < 2 && stored; k++) slope[k] = slopes[AT(pair++)];
      const real tension = pull[AT(i)] * slope[0] + pull[AT(j)] * slope[1];
      push = v_step(push, tension, d);
      v_push(gradient, atoms[j].index, tension, d);
    }
    v_push(gradient, atoms[i].index, r_splat(-1), push);
  }
  return energy;
}

#endif
