/* The real spherical harmonics of degree l of a unit vector: N_m(z) (x + i y)^m, for m from 0 to l,
 * where N_m = sqrt((l - m)! / (l + m)!) d^m P_l / dz^m. A row holds that of m = 0, and then the
 * real and imaginary part of each other.
 *
 * The shell's numbers are N_l, and then a_m = sqrt((l - m) (l + m + 1)) and its inverse for each m.
 * So dN_m / dz = a_m N_(m+1). */
#ifndef FESFM_KERNEL_HARMONICS_H
#define FESFM_KERNEL_HARMONICS_H

#include "kernel/layout/shell.h"
#include "kernel/vec3.h"

typedef struct k_harmonics {
  real polar[MOST_DEGREE + 2], cosine[MOST_DEGREE + 1], sine[MOST_DEGREE + 1];
} k_harmonics;

/* The polar parts follow downward from Legendre's equation. */
KERNEL void k_harmonics_of(const shell_layout *h, vec3 u, k_harmonics *y) {
  const scalar *a = PICK(h->numbers) + 1;
  const int l = h->degree;
  const real across = S(1) - u.z * u.z;
  y->polar[l + 1] = y->sine[0] = r_splat(0);
  y->polar[l] = r_splat(a[-1]);
  y->cosine[0] = r_splat(1);
  for (int k = 1, m = l - 1; k <= l; k++, m--) {
    y->cosine[k] = y->cosine[k - 1] * u.x - y->sine[k - 1] * u.y;
    y->sine[k] = y->cosine[k - 1] * u.y + y->sine[k - 1] * u.x;
    y->polar[m] = S(2 * m + 2) * a[2 * m + 1] * u.z * y->polar[m + 1] -
                  a[2 * m + 2] * a[2 * m + 1] * across * y->polar[m + 2];
  }
}

/* row += weight * harmonics */
KERNEL void k_harmonics_add(const shell_layout *h, vec3 u, real weight, real *row) {
  k_harmonics y;
  k_harmonics_of(h, u, &y);
  row[0] += weight * y.polar[0];
  for (int m = 1; m <= h->degree; m++) {
    row[AT(2 * m - 1)] += weight * y.polar[m] * y.cosine[m];
    row[AT(2 * m)] += weight * y.polar[m] * y.sine[m];
  }
}

/* row . harmonics, and its gradient on the unit sphere. */
KERNEL real k_harmonics_dot(const shell_layout *h, vec3 u, const real *row, vec3 *gradient) {
  const scalar *a = PICK(h->numbers) + 1;
  k_harmonics y;
  k_harmonics_of(h, u, &y);
  real sum = row[0] * y.polar[0];
  vec3 g = v_make(r_splat(0), r_splat(0), row[0] * a[0] * y.polar[1]);
  for (int m = 1; m <= h->degree; m++) {
    const real first = row[AT(2 * m - 1)], second = row[AT(2 * m)],
               turn = first * y.cosine[m] + second * y.sine[m], size = S(m) * y.polar[m];
    sum += y.polar[m] * turn;
    g.x += size * (first * y.cosine[m - 1] + second * y.sine[m - 1]);
    g.y += size * (second * y.cosine[m - 1] - first * y.sine[m - 1]);
    g.z += a[2 * m] * y.polar[m + 1] * turn;
  }
  *gradient = v_step(g, -v_dot(g, u), u);
  return sum;
}

#endif
