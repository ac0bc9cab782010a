/* Generalized Born solvent: model II of Onufriev, Bashford and Case, Proteins 55, 383 (2004), with
 * the ACE surface term. Every pair counts, bonded or not. */
#ifndef FESFM_KERNEL_BORN_H
#define FESFM_KERNEL_BORN_H

#include "kernel/layout/force.h"
#include "kernel/term.h"

/* Up to this many atoms the slopes of the screening are stored; beyond, they are computed twice. */
enum { BORN_STORED = 512 };

/* The reals of workspace that k_born needs. */
KERNEL int k_born_workspace(int count) {
  return 4 * count + (count <= BORN_STORED ? count * (count - 1) : 0);
}

typedef struct k_solvent {
  const k_cell *cell;
  const int *atoms;
  const scalar *constants;
  const real *x;
  real *gradient;
  real *radius, *inverse, *gain, *pull; /* of each atom; pull: screening, then dE/d(radius) */
  real *slopes; /* two for each pair; or NULL */
} k_solvent;

KERNEL const scalar *k_born_constants(const k_solvent *s, int i) {
  return s->constants + i * BORN_CONSTANTS;
}

KERNEL k_bond k_born_pair_at(const k_solvent *s, int i, int j) {
  const int atoms[2] = {s->atoms[i], s->atoms[j]};
  return k_bond_at(s->cell, s->x, atoms);
}

/* Where a sphere of radius `screen` at distance r lies outside the radius `core`: the inverses of
 * its nearest and its farthest distance, and the log of their ratio. */
typedef struct k_shell {
  real l, u, logarithm;
} k_shell;

/* The logarithm is left to be taken. */
KERNEL k_shell k_shell_of(const scalar *own, const scalar *other, real r) {
  const scalar core = own[BORN_CORE], screen = other[BORN_SCREEN];
  const real near = r_max(r_abs(r - screen), r_splat(core)), far = r_max(r + screen, near);
  const real both = r_inverse(near * far);
  const k_shell shell = {far * both, near * both, near * near * both};
  return shell;
}

/* The integral of 1 / (4 pi r^4) over that shell. Gives its (d/dr) / r as `slope`. */
KERNEL real k_screening(const scalar *own, const scalar *other, const k_shell *shell, real r,
                        real inverse_r, real *slope) {
  const real l = shell->l, u = shell->u, screen = r_splat(other[BORN_SCREEN]);
  const real logarithm = S(0.25) * inverse_r * shell->logarithm;
  const real pair = S(0.125) * (l * l - u * u), spread = screen * screen * inverse_r;
  *slope = -(pair * (r + spread) + logarithm) * (inverse_r * inverse_r);
  return S(0.5) * (l - u) + logarithm + pair * (spread - r) +
         r_only(r < screen - own[BORN_CORE], own[BORN_INVERSE_CORE] - l);
}

/* For `count` atoms j from `first` on: the screening of i by j and of j by i, and their slopes. */
KERNEL void k_screen_run(const k_solvent *s, int i, int first, int count, real (*values)[2],
                         real (*slopes)[2]) {
  const scalar *own = k_born_constants(s, i);
  real r[RUN], inverse_r[RUN];
  k_shell shells[RUN][2];
  for (int k = 0; k < count; k++) {
    const k_bond pair = k_born_pair_at(s, i, first + k);
    r[k] = pair.r2 * (inverse_r[k] = pair.inverse);
  }
  for (int k = 0; k < count; k++) {
    shells[k][0] = k_shell_of(own, k_born_constants(s, first + k), r[k]);
    shells[k][1] = k_shell_of(k_born_constants(s, first + k), own, r[k]);
  }
  for (int k = 0; k < count; k++)
    for (int side = 0; side < 2; side++)
      shells[k][side].logarithm = r_log(shells[k][side].logarithm);
  for (int k = 0; k < count; k++) {
    const scalar *other = k_born_constants(s, first + k);
    values[k][0] = k_screening(own, other, &shells[k][0], r[k], inverse_r[k], &slopes[k][0]);
    values[k][1] = k_screening(other, own, &shells[k][1], r[k], inverse_r[k], &slopes[k][1]);
  }
}

/* The length of the run of atoms before i that starts at `first`. */
KERNEL int k_run_below(int i, int first) { return i - first < RUN ? i - first : RUN; }

KERNEL real *k_born_slopes(const k_solvent *s, int i, int j) {
  return s->slopes + AT(i * (i - 1) + 2 * j);
}

KERNEL void k_born_screen(const k_solvent *s, int i) {
  real sum = r_splat(0), values[RUN][2], slopes[RUN][2];
  for (int first = 0; first < i; first += RUN) {
    k_screen_run(s, i, first, k_run_below(i, first), values, slopes);
    for (int k = 0; k < k_run_below(i, first); k++) {
      sum += values[k][0];
      s->pull[AT(first + k)] += values[k][1];
      for (int side = 0; side < 2 && s->slopes; side++)
        k_born_slopes(s, i, first + k)[AT(side)] = slopes[k][side];
    }
  }
  s->pull[AT(i)] = sum;
}

/* Turns the screening of atom i into its Born radius. Returns the atom's own energy. */
KERNEL real k_born_radius(const k_solvent *s, int i) {
  const scalar alpha = S(1), beta = S(0.8), gamma = S(4.85), *c = k_born_constants(s, i);
  const real psi = c[BORN_CORE] * s->pull[AT(i)];
  const real decay = r_exp(S(-2) * psi * (alpha - psi * (beta - gamma * psi)));
  const real tangent = (S(1) - decay) * r_inverse(S(1) + decay); /* tanh */
  const real b = s->inverse[AT(i)] = c[BORN_INVERSE_CORE] - tangent * (1 / c[BORN_RADIUS]);
  const real radius = s->radius[AT(i)] = r_inverse(b);
  s->gain[AT(i)] = c[BORN_CORE] / c[BORN_RADIUS] * (S(1) - tangent * tangent) *
                   (alpha - psi * (2 * beta - 3 * gamma * psi)) * radius * radius;
  const real exposed = c[BORN_RADIUS] * b, cube = exposed * exposed * exposed;
  const real surface = c[BORN_SURFACE] * cube * cube;
  const real self = S(-0.5) * c[BORN_CHARGE] * c[BORN_CHARGE] * b;
  s->pull[AT(i)] = -(S(6) * surface + self) * b;
  return surface + self;
}

/* With the atoms before i: E = -q q / f, f^2 = r^2 + R R exp(-r^2 / (4 R R)). */
KERNEL real k_born_pairs(const k_solvent *s, int i, scalar sign) {
  const real radius = s->radius[AT(i)], quarter = S(-0.25) * s->inverse[AT(i)];
  const real charge = r_splat(-k_born_constants(s, i)[BORN_CHARGE]);
  real energy = r_splat(0), own = r_splat(0), r2[RUN], power[RUN], decay[RUN], inverse_f[RUN];
  vec3 push = v_zero(), d[RUN];
  for (int first = 0; first < i; first += RUN) {
    const int count = k_run_below(i, first);
    for (int k = 0; k < count; k++) {
      d[k] = k_separation(s->cell, s->x, s->atoms[i], s->atoms[first + k]);
      r2[k] = v_dot(d[k], d[k]);
      power[k] = r2[k] * (quarter * s->inverse[AT(first + k)]);
    }
    for (int k = 0; k < count; k++) decay[k] = r_exp(power[k]);
    for (int k = 0; k < count; k++)
      inverse_f[k] = r_rsqrt(r2[k] + radius * s->radius[AT(first + k)] * decay[k]);
    for (int k = 0, j = first; k < count; k++, j++) {
      const real e = charge * k_born_constants(s, j)[BORN_CHARGE] * inverse_f[k];
      const real by_f = -e * (inverse_f[k] * inverse_f[k]);
      const real tension = by_f * (sign - S(0.25) * sign * decay[k]);
      const real by_radii = by_f * (decay[k] * (S(0.5) - S(0.5) * power[k]));
      energy += e;
      own += by_radii * s->radius[AT(j)];
      s->pull[AT(j)] += by_radii * radius;
      push = v_step(push, tension, d[k]);
      v_push(s->gradient, s->atoms[j], tension, d[k]);
    }
  }
  s->pull[AT(i)] += own;
  v_push(s->gradient, s->atoms[i], r_splat(-1), push);
  return energy;
}

/* The chain rule through the radii. */
KERNEL void k_born_chain(const k_solvent *s, int i, scalar sign) {
  const real own = s->pull[AT(i)] *= sign * s->gain[AT(i)];
  real values[RUN][2], slopes[RUN][2];
  vec3 push = v_zero();
  for (int first = 0; first < i; first += RUN) {
    if (!s->slopes) k_screen_run(s, i, first, k_run_below(i, first), values, slopes);
    for (int k = 0, j = first; k < k_run_below(i, first); k++, j++) {
      const real mine = s->slopes ? k_born_slopes(s, i, j)[0] : slopes[k][0];
      const real theirs = s->slopes ? k_born_slopes(s, i, j)[AT(1)] : slopes[k][1];
      const real tension = own * mine + s->pull[AT(j)] * theirs;
      const vec3 d = k_separation(s->cell, s->x, s->atoms[i], s->atoms[j]);
      push = v_step(push, tension, d);
      v_push(s->gradient, s->atoms[j], tension, d);
    }
  }
  v_push(s->gradient, s->atoms[i], r_splat(-1), push);
}

KERNEL real k_born_in(const born_layout *born, k_cell cell, int wraps, const real *x, scalar sign,
                      real *gradient, real *work) {
  const int n = born->count;
  const k_solvent s = {&cell,
                       born->atoms,
                       PICK(born->constants),
                       x,
                       gradient,
                       work,
                       work + AT(n),
                       work + AT(2 * n),
                       work + AT(3 * n),
                       n <= BORN_STORED ? work + AT(4 * n) : (real *)0};
  real energy = r_splat(0);
  cell.wraps = wraps;
  for (int i = 0; i < n; i++) k_born_screen(&s, i);
  for (int i = 0; i < n; i++) energy += k_born_radius(&s, i);
  for (int i = 0; i < n; i++) energy += k_born_pairs(&s, i, sign);
  for (int i = 0; i < n; i++) k_born_chain(&s, i, sign);
  return energy;
}

/* Returns the energy and adds `sign` times its gradient. */
OUTLINED real k_born(const born_layout *born, const k_cell *cell, const real *__restrict__ x,
                     scalar sign, real *__restrict__ gradient, real *__restrict__ work) {
  return cell->wraps ? k_born_in(born, *cell, 1, x, sign, gradient, work)
                     : k_born_in(born, *cell, 0, x, sign, gradient, work);
}

#endif
