/* Small arithmetic that several modules share. */
#ifndef FESFM_BASE_NUMERIC_H
#define FESFM_BASE_NUMERIC_H

#include <math.h>

/* The doubles that a struct of nothing else holds. */
#define DOUBLES(type) ((int)(sizeof(type) / sizeof(double)))

static inline double square(double a) { return a * a; }
static inline double clamp(double a, double low, double high) {
  a = a > low ? a : low; /* so NaN gives `low` */
  return a < high ? a : high;
}
static inline double mix(double a, double b, double share) { return a + share * (b - a); }
static inline double log_mix(double a, double b, double share) {
  return exp(mix(log(a), log(b), share));
}
static inline int int_min(int a, int b) { return a < b ? a : b; }
static inline int int_max(int a, int b) { return a > b ? a : b; }

static inline double inner(int count, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/* Picks an item by its weight, given the running sums of the weights and a uniform number. */
static inline int draw_from_sums(const double *sums, int count, double uniform) {
  const double place = uniform * sums[count - 1];
  int low = 0;
  for (int high = count - 1; low < high;) {
    const int middle = (low + high) / 2;
    if (sums[middle] > place) high = middle;
    else low = middle + 1;
  }
  return low;
}

typedef struct weighted_sums {
  double weight, sum, squares;
} weighted_sums;

static inline void weighted_add(weighted_sums *s, double weight, double value) {
  s->weight += weight;
  s->sum += weight * value;
  s->squares += weight * square(value);
}
/* The standard deviation. */
static inline double weighted_spread(weighted_sums s) {
  return sqrt(fmax(0, s.squares / s.weight - square(s.sum / s.weight)));
}

static inline void cross_product(const double *a, const double *b, double *out) {
  for (int i = 0; i < 3; i++)
    out[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* Turns `v` about the unit vector `axis`. */
static inline void rotate(const double *axis, double angle, double *v) {
  double across[3];
  cross_product(axis, v, across);
  const double cosine = cos(angle), sine = sin(angle), along = inner(3, axis, v) * (1 - cosine);
  for (int a = 0; a < 3; a++) v[a] = cosine * v[a] + sine * across[a] + along * axis[a];
}

#endif
