/* Smooth steps between 1 and 0. */
#ifndef FESFM_KERNEL_SWITCHING_H
#define FESFM_KERNEL_SWITCHING_H

#include "kernel/layout/shell.h"
#include "kernel/vec3.h"
#include "tuning/parameters.h"

/* A function of one variable, with its first two derivatives. */
typedef struct k_curve {
  real value, slope, curvature;
} k_curve;

KERNEL real k_power(real x, int n) {
  real product = n & 1 ? x : r_splat(1);
  for (n >>= 1; n > 0; n >>= 1) {
    x *= x;
    if (n & 1) product *= x;
  }
  return product;
}

/* Falls to 0 at the cutoff. Without it, a slope would jump there, and the mean
 * force would miss that. */
KERNEL k_curve k_taper(const shell_layout *h, real r) {
  const scalar parts = S(1 / (1 - UNTAPERED_SHARE)), rate = parts / S(h->cutoff);
  const real left = r_min(r_max(parts - rate * r, r_splat(0)), r_splat(1)),
             inside = left * (S(1) - left);
  const k_curve taper = {left * left * (S(3) - S(2) * left), S(-6) * rate * inside,
                         r_only(inside > S(0), rate * rate * (S(6) - S(12) * left))};
  return taper;
}

/* 1 / (1 + x^n) */
KERNEL k_curve k_even_switch(const shell_layout *h, real x) {
  const scalar n = S(h->power);
  x = r_min(x, r_splat(S(h->farthest)));
  const real lower = k_power(x, h->power - 1), f = S(1) / (S(1) + lower * x),
             slope = -n * lower * f * f;
  const k_curve curve = {f, slope, slope * (n * (S(2) * f - S(1)) - S(1)) / (x + TINY)};
  return curve;
}

/* (1 - x^n) / (1 - x^m) as a ratio of geometric sums, which has no gap at x = 1. Beyond that they
 * are sums in 1 / x, which cannot overflow. It gives no curvature. */
KERNEL k_curve k_any_switch(const shell_layout *h, real x) {
  const mask beyond = x > S(1);
  const real t = r_select(beyond, S(1) / (x + TINY), x);
  real sum = r_splat(0), rise = sum, top = sum, top_rise = sum;
  for (int k = 1; k <= h->second_power; k++) {
    rise = rise * t + sum;
    sum = sum * t + S(1);
    if (k != h->power) continue;
    top = sum;
    top_rise = rise;
  }
  const int excess = h->second_power - h->power;
  const real inverse = S(1) / sum, ratio = top * inverse,
             slope = (top_rise - ratio * rise) * inverse, tail = k_power(t, excess);
  const k_curve curve = {r_select(beyond, tail * ratio, ratio),
                         r_select(beyond, -t * tail * (S(excess) * ratio + t * slope), slope),
                         r_splat(0)};
  return curve;
}

/* The switching function of a distance, with its taper. */
KERNEL k_curve k_contact(const shell_layout *h, real r) {
  const scalar rate = S(1) / S(h->radius);
  const real x = r_max((r - S(h->offset)) * rate, r_splat(0));
  const k_curve f = h->second_power == 2 * h->power ? k_even_switch(h, x) : k_any_switch(h, x),
                taper = k_taper(h, r);
  const real slope = r_only(x > S(0), rate * f.slope);
  const k_curve product = {f.value * taper.value, slope * taper.value + f.value * taper.slope,
                           rate * rate * f.curvature * taper.value + S(2) * slope * taper.slope +
                               f.value * taper.curvature};
  return product;
}

/* Rises from 0 to 1 about x = 0, where its slope is 1. */
KERNEL k_curve k_soft_step(real x) {
  const real small = r_exp(S(-4) * r_abs(x)), large = S(1) / (S(1) + small);
  const k_curve step = {r_select(x < S(0), small * large, large), S(4) * small * large * large,
                        r_splat(0)};
  return step;
}

#endif
