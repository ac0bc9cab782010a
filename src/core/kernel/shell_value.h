/* From moments to a value. Each function replaces them by the derivatives of that value. */
#ifndef FESFM_KERNEL_SHELL_VALUE_H
#define FESFM_KERNEL_SHELL_VALUE_H

#include "kernel/cell.h"
#include "kernel/switching.h"
#include "tuning/parameters.h"

/* 1 / the weight of the neighbours, which is the last moment. It stays finite as they leave. */
KERNEL real k_inverse_weight(const shell_layout *h, const real *moments) {
  const real weight = moments[AT(h->width - 1)];
  return r_rsqrt(weight * weight + S(LEAST_SHELL_WEIGHT * LEAST_SHELL_WEIGHT));
}

/* From the derivatives by the harmonics over that weight, to those by the moments. */
KERNEL void k_unweigh(const shell_layout *h, const real *rates, real *moments) {
  const real inverse = k_inverse_weight(h, moments);
  real sum = r_splat(0);
  for (int k = 0; k < h->width - 1; k++) {
    sum += rates[AT(k)] * moments[AT(k)];
    moments[AT(k)] = rates[AT(k)] * inverse;
  }
  moments[AT(h->width - 1)] *= -sum * inverse * inverse * inverse;
}

/* Steinhardt's Q_l. Each harmonic of m > 0 stands for that of -m too. */
KERNEL real k_order(const shell_layout *h, real *moments) {
  const int last = h->width - 1;
  const real inverse = k_inverse_weight(h, moments);
  real squares = r_splat(TINY);
  for (int k = 0; k < last; k++) squares += S(k ? 2 : 1) * moments[AT(k)] * moments[AT(k)];
  const real root = r_rsqrt(squares), order = squares * root * inverse;
  for (int k = 0; k < last; k++) moments[AT(k)] *= S(k ? 2 : 1) * root * inverse;
  moments[AT(last)] *= -order * inverse * inverse;
  return order;
}

/* Replaces each value by exp(sharpness value - top), and returns their sum. */
KERNEL real k_exponentials(int count, scalar sharpness, real top, real *values) {
  real sum = r_splat(0);
  for (int k = 0; k < count; k++) sum += values[AT(k)] = r_exp(sharpness * values[AT(k)] - top);
  return sum;
}

KERNEL real k_top(int count, scalar sharpness, const real *values) {
  real top = r_splat(S(-HUGE_VAL));
  for (int k = 0; k < count; k++) top = r_max(top, sharpness * values[AT(k)]);
  return top;
}

KERNEL void k_rescale(int count, real factor, real *values) {
  for (int k = 0; k < count; k++) values[AT(k)] *= factor;
}

/* The overlap with the environment that fits best. */
KERNEL real k_best_overlap(const shell_layout *h, real *moments) {
  const real top = k_top(h->width, S(ENVIRONMENT_SHARPNESS), moments),
             sum = k_exponentials(h->width, S(ENVIRONMENT_SHARPNESS), top, moments);
  k_rescale(h->width, S(1) / sum, moments);
  return (top + r_log(sum)) * S(1.0 / ENVIRONMENT_SHARPNESS);
}

KERNEL scalar k_volume(const k_cell *cell) {
  return cell->length[0] * cell->length[1] * (cell->dimension == 3 ? cell->length[2] : 1);
}

/* -(density / 2) times the integral of g log g - g + 1 over space, by the trapezoid rule. `swell`
 * gets V dS/dV at fixed distances. */
KERNEL real k_pair_entropy(const shell_layout *h, const k_cell *cell, real *moments, real *swell) {
  const double density = h->first_end / (double)k_volume(cell);
  real entropy = r_splat(0), logs = entropy;
  for (int k = -RADIAL_TAIL; k < h->width - RADIAL_TAIL; k++) {
    real *moment = moments + AT(k + RADIAL_TAIL);
    if (k < 1 || k > h->degree) {
      *moment = r_splat(0);
      continue;
    }
    const double r = k * h->bin, area = cell->dimension == 3 ? 4 * M_PI * r * r : 2 * M_PI * r;
    const scalar share = S((k < h->degree ? -0.5 : -0.25) * density * area * h->bin),
                 norm = S(M_2_SQRTPI * M_SQRT1_2 / (h->sigma * h->first_end * density * area));
    const real g = norm * *moment, log_g = r_log(g + S(1e-12));
    logs += share * g * log_g;
    entropy += share * (g * log_g - g + S(1));
    *moment = share * norm * log_g;
  }
  *swell = logs - entropy;
  return entropy;
}

/* Of the moments of one atom. */
KERNEL real k_atom_value(const shell_layout *h, real *moments) {
  if (h->form == SHELL_HARMONICS) return k_order(h, moments);
  if (h->width > 1) return k_best_overlap(h, moments);
  const real value = *moments;
  *moments = r_splat(1);
  return value;
}

/* Whether a value counts, and the slope of that. */
KERNEL k_curve k_counts(const shell_layout *h, real value) {
  k_curve step = k_soft_step(S(h->sharpness) * (value - S(h->threshold)));
  step.slope *= S(h->sharpness);
  return step;
}

/* Of |x| being less than `half`: a box, smoothed over the width of the edge. */
KERNEL k_curve k_within(const shell_layout *h, real x, double half) {
  const scalar rate = S(1 / h->sigma);
  const k_curve near = k_soft_step(rate * (S(half) - r_abs(x))),
                far = k_soft_step(rate * (S(-half) - r_abs(x)));
  const k_curve within = {near.value - far.value, rate * r_sign(x) * (far.slope - near.slope),
                          r_splat(0)};
  return within;
}

/* From the origin of a region to the image of a point that may lie in it. */
KERNEL vec3 k_region_arm(const shell_layout *h, const k_cell *cell, vec3 origin, vec3 point) {
  const vec3 d = v_sub(point, origin);
  return h->radius > 0 ? k_nearest(cell, d) : k_wrap(cell, d);
}

/* The presence in the region of a point at `d` from its origin. `row` gets the gradient. */
KERNEL real k_presence(const shell_layout *h, vec3 d, real *row) {
  const real along[3] = {d.x, d.y, d.z};
  real product = r_splat(1), squares = r_splat(TINY);
  for (int a = 0; a < 3; a++) {
    row[AT(a)] = r_splat(0);
    if (h->half_width[a] == 0) squares += along[a] * along[a];
  }
  if (h->radius > 0) {
    const real inverse = r_rsqrt(squares);
    const k_curve round = k_within(h, squares * inverse, h->radius);
    product = round.value;
    for (int a = 0; a < 3; a++)
      if (h->half_width[a] == 0) row[AT(a)] = round.slope * inverse * along[a];
  }
  for (int a = 0; a < 3; a++) {
    if (h->half_width[a] == 0) continue;
    const k_curve slab = k_within(h, along[a], h->half_width[a]);
    k_rescale(3, slab.value, row);
    row[AT(a)] = product * slab.slope;
    product *= slab.value;
  }
  return product;
}

#endif
