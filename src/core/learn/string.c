#include "learn/string.h"

#include <string.h>

#include "base/error.h"
#include "base/numeric.h"

double terrain_energy(const terrain *t, const double *point, double *gradient) {
  const double kt = t->options->boltzmann * t->options->temperature;
  for (int i = 0; i < t->size; i++) t->x[t->coordinates[i]] = point[i];
  const double energy = t->options->force(t->options->context, t->x, t->force) / kt;
  for (int i = 0; i < t->size; i++) gradient[i] = -t->force[t->coordinates[i]] / kt;
  return isfinite(energy + inner(t->size, gradient, gradient)) ? energy : INFINITY;
}

static double distance(int size, const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < size; i++) sum += square(a[i] - b[i]);
  return sqrt(sum);
}

/* Puts the images at equal distances along the polygon through `points`. */
static void respace(string *s, const double *points) {
  const int n = s->size;
  s->length = 0;
  for (int k = 1; k < s->images; k++)
    s->length += distance(n, points + (k - 1) * n, points + k * n);
  double passed = 0;
  for (int k = 0, from = 0; k < s->images; k++) {
    const double aim = s->length * k / (s->images - 1);
    double piece = distance(n, points + from * n, points + (from + 1) * n);
    for (; from < s->images - 2 && passed + piece < aim;
         piece = distance(n, points + from * n, points + (from + 1) * n)) {
      passed += piece;
      from++;
    }
    for (int i = 0; i < n; i++)
      s->points[k * n + i] = mix(points[from * n + i], points[(from + 1) * n + i],
                                 piece > 0 ? (aim - passed) / piece : 0);
  }
}

fesfm_status string_relax(const terrain *t, string *s) {
  SCRATCH(scratch);
  const int n = s->size, all = s->images * n;
  double *moved = NEW(&scratch, double, all), *before = NEW(&scratch, double, all),
         *gradients = NEW(&scratch, double, all);
  double *next = NEW(&scratch, double, n), step = INFINITY;
  if (scratch.failed) return OUT_OF_MEMORY();
  respace(s, memcpy(moved, s->points, sizeof(double) * all));
  const double first_length = s->length;
  for (int iteration = 0; iteration < 50000; iteration++) {
    double steepest = 0, stiffest = 0, shift = 0;
    for (int k = 0; k < all; k += n) {
      if (!isfinite(terrain_energy(t, s->points + k, next)))
        return FAIL(FESFM_BAD_SYSTEM,
                    "The energy is not finite at image %d of the string. Choose ends with no "
                    "overlap of atoms between them",
                    k / n + 1);
      const double travel = distance(n, s->points + k, before + k);
      if (iteration > 0 && travel > 0)
        stiffest = fmax(stiffest, distance(n, next, gradients + k) / travel);
      steepest = fmax(steepest, sqrt(inner(n, next, next)));
      memcpy(gradients + k, next, sizeof(double) * n);
    }
    if (!(s->length > 1e-3 * first_length && s->length < 1e3 * first_length))
      return FAIL(FESFM_BAD_SYSTEM, "The string has %s. Give ends that lie in two different wells",
                  s->length < first_length ? "shrunk to a point" : "run away");
    if (steepest == 0) return FESFM_OK;
    step = fmin(step, fmin(0.5 / stiffest, 0.2 * s->length / s->images / steepest)) *
           (iteration < 1000 ? 1.02 : 1);
    memcpy(before, s->points, sizeof(double) * all);
    for (int e = 0; e < all; e++) moved[e] = before[e] - step * gradients[e];
    respace(s, moved);
    for (int k = 0; k < all; k += n) shift = fmax(shift, distance(n, s->points + k, before + k));
    if (shift < 1e-4 * step * steepest && s->length > 0.02 * first_length) return FESFM_OK;
  }
  return FAIL(FESFM_BAD_SYSTEM,
              "The string does not settle. Give ends closer to the two minima, or more images");
}

void string_at(const string *s, double share, double *point, double *tangent) {
  const double place = share * (s->images - 1);
  const int k = (int)clamp(place, 0, s->images - 2);
  const double *a = s->points + k * s->size, *b = a + s->size, piece = distance(s->size, a, b);
  for (int i = 0; i < s->size; i++) {
    point[i] = mix(a[i], b[i], place - k);
    tangent[i] = (b[i] - a[i]) / piece;
  }
}

fesfm_status string_surround(const terrain *t, const string *s, int count, double *points) {
  enum { MOVES = 8 }; /* between points */
  SCRATCH(scratch);
  const int n = s->size;
  /* Each with its gradient after it. */
  double *x = NEW(&scratch, double, 2 * n), *trial = NEW(&scratch, double, 2 * n), energy = 0;
  if (scratch.failed) return OUT_OF_MEMORY();
  double h = square(s->length / s->images) / 2;
  random_stream stream = random_open(t->options->seed, RANDOM_LEARN, 0, 0, 0);
  for (int k = 0, image = -1; k < count * MOVES; k++) {
    if ((int)((int64_t)k / MOVES * s->images / count) > image)
      energy = terrain_energy(t, memcpy(x, s->points + ++image * n, sizeof(double) * n), x + n);
    double gain = energy;
    for (int i = 0; i < n; i++) {
      const double noise = random_normal(&stream);
      trial[i] = x[i] - h * x[n + i] + sqrt(2 * h) * noise;
      gain += square(noise) / 2;
    }
    const double next = terrain_energy(t, trial, trial + n);
    for (int i = 0; i < n; i++) gain -= square(x[i] - trial[i] + h * trial[n + i]) / (4 * h);
    const int accepted = log(random_uniform(&stream)) < gain - next;
    if (accepted) {
      energy = next;
      memcpy(x, trial, sizeof(double) * 2 * n);
    }
    h = fmin(h * exp(0.02 * (accepted - 0.6)), square(s->length));
    memcpy(points + (size_t)(k / MOVES) * n, x, sizeof(double) * n);
  }
  return FESFM_OK;
}
