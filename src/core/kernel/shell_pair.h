/* What one neighbour, at `d` from a centre, adds to its moments; and the gradient of that. The
 * lanes may be walkers, or pairs of one configuration. */
#ifndef FESFM_KERNEL_SHELL_PAIR_H
#define FESFM_KERNEL_SHELL_PAIR_H

#include "kernel/harmonics.h"
#include "kernel/switching.h"

/* The overlap of a neighbour with one environment, and its gradient. */
KERNEL real k_overlap(const shell_layout *h, int environment, vec3 d, vec3 *gradient) {
  const scalar *site = PICK(h->numbers) + 3 * h->degree * environment,
               rate = S(-0.25) / S(h->sigma * h->sigma), share = S(1) / S(h->degree);
  real sum = r_splat(0);
  *gradient = v_zero();
  for (int k = 0; k < h->degree; k++, site += 3) {
    const vec3 miss = v_make(d.x - site[0], d.y - site[1], d.z - site[2]);
    const real term = share * r_exp(rate * v_dot(miss, miss));
    sum += term;
    *gradient = v_step(*gradient, S(2) * rate * term, miss);
  }
  return sum;
}

/* A Gaussian about a distance, bin by bin. Moment k is the bin at (k - RADIAL_TAIL) widths. */
typedef struct k_gaussian {
  real first; /* the moment that it starts at */
  real miss, height, ratio; /* at the present bin: how far out, in sigmas; and to the next bin */
  scalar step, decay;
} k_gaussian;

KERNEL k_gaussian k_gaussian_at(const shell_layout *h, real r) {
  const real place = r_min(r * S(1 / h->bin), r_splat(S(h->degree + RADIAL_TAIL)));
  k_gaussian g;
  g.step = S(h->bin / h->sigma);
  g.decay = PICK(h->numbers)[0];
  g.first = r_floor(place) + S(1);
  g.miss = (g.first - S(RADIAL_TAIL) - place) * g.step;
  g.height = r_exp(S(-0.5) * g.miss * g.miss);
  g.ratio = r_exp(-g.step * (g.miss + S(0.5) * g.step));
  return g;
}

KERNEL void k_gaussian_next(k_gaussian *g) {
  g->miss += g->step;
  g->height *= g->ratio;
  g->ratio *= g->decay;
}

/* `other` has the neighbour's own moments, for an average. */
KERNEL void k_pair_add(const shell_layout *h, shell_form form, vec3 d, const real *other,
                       real *moments) {
  const real r2 = v_dot(d, d) + TINY, inverse = r_rsqrt(r2), r = r2 * inverse;
  if (form == SHELL_RADIAL) {
    k_gaussian g = k_gaussian_at(h, r);
    for (int k = 0; k < 2 * RADIAL_TAIL; k++, k_gaussian_next(&g))
      for (int lane = 0; lane < LANES; lane++)
        LANE(moments[AT((int)LANE(g.first, lane) + k)], lane) += LANE(g.height, lane);
    return;
  }
  const real weight = form == SHELL_OVERLAP ? k_taper(h, r).value : k_contact(h, r).value;
  vec3 unused;
  if (form == SHELL_OVERLAP)
    for (int k = 0; k < h->width; k++) moments[AT(k)] += weight * k_overlap(h, k, d, &unused);
  else if (form == SHELL_AVERAGE)
    for (int k = 0; k < h->width; k++) moments[AT(k)] += weight * other[AT(k)];
  else moments[AT(h->width - 1)] += weight;
  if (form == SHELL_HARMONICS) k_harmonics_add(h, v_scale(inverse, d), weight, moments);
}

KERNEL real k_radial_slope(const shell_layout *h, real r, const real *rates) {
  k_gaussian g = k_gaussian_at(h, r);
  real slope = r_splat(0), rate = slope;
  for (int k = 0; k < 2 * RADIAL_TAIL; k++, k_gaussian_next(&g)) {
    for (int lane = 0; lane < LANES; lane++)
      LANE(rate, lane) = LANE(rates[AT((int)LANE(g.first, lane) + k)], lane);
    slope += rate * g.height * g.miss;
  }
  return slope * S(1 / h->sigma);
}

/* `rates` are the derivatives of the CV by the moments. Returns the gradient by d of their product
 * with the neighbour's terms, and adds that product to `sum`, but for a histogram. */
KERNEL vec3 k_pair_pull(const shell_layout *h, shell_form form, vec3 d, const real *other,
                        const real *rates, real *sum) {
  const real r2 = v_dot(d, d) + TINY, inverse = r_rsqrt(r2), r = r2 * inverse;
  if (form == SHELL_RADIAL) return v_scale(k_radial_slope(h, r, rates) * inverse, d);
  const k_curve weight = form == SHELL_OVERLAP ? k_taper(h, r) : k_contact(h, r);
  real size = form == SHELL_OVERLAP || form == SHELL_AVERAGE ? r_splat(0) : rates[AT(h->width - 1)];
  vec3 turn = v_zero(), part;
  if (form == SHELL_HARMONICS) {
    size += k_harmonics_dot(h, v_scale(inverse, d), rates, &part);
    turn = v_scale(inverse, part);
  }
  for (int k = 0; form == SHELL_OVERLAP && k < h->width; k++) {
    size += rates[AT(k)] * k_overlap(h, k, d, &part);
    turn = v_step(turn, rates[AT(k)], part);
  }
  for (int k = 0; form == SHELL_AVERAGE && k < h->width; k++) size += rates[AT(k)] * other[AT(k)];
  *sum += weight.value * size;
  const vec3 radial = v_scale(weight.slope * size * inverse, d);
  return form == SHELL_HARMONICS || form == SHELL_OVERLAP ? v_step(radial, weight.value, turn)
                                                          : radial;
}

/* How far a neighbour counts. */
KERNEL double k_shell_reach(const shell_layout *h) {
  return h->cutoff < h->fade ? h->cutoff : h->fade;
}

#endif
