#include "base/ode.h"

#include <string.h>

void runge_kutta(ode_function f, void *context, double end, int steps, int size, double *y,
                 double *work) {
  static const double nodes[] = {0, 0.5, 0.5, 1, 0},
                      weights[] = {1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0};
  double *start = work, *trial = work + size, *rate = trial + size;
  const double h = end / steps;
  for (int step = 0; step < steps; step++) {
    memcpy(start, y, (size_t)size * sizeof *y);
    for (int k = 0; k < 4; k++) {
      f(context, k ? trial : start, (step + nodes[k]) * h, rate);
      for (int i = 0; i < size; i++) {
        y[i] += weights[k] * h * rate[i];
        trial[i] = start[i] + nodes[k + 1] * h * rate[i];
      }
    }
  }
}
