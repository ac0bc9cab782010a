/* The kernels' own exponential, logarithm and arctangent, against the C library's. It is a program
 * of its own, since the other tests see the kernels in double precision. */
#include "backend/real_vector.h"

#include <stdio.h>

static int failures;

static void expect(const char *name, double at, double found, double exact, double scale) {
  if (found == exact || fabs(found - exact) <= 5e-7 * scale || (isnan(found) && isnan(exact)))
    return;
  if (failures++ < 20) printf("%s(%.9g) is %.9g, not %.9g\n", name, at, found, exact);
}

int main(void) {
  for (int k = -100000; k <= 100000; k++) {
    const float a = 8e-4F * (float)k, b = expf(a), x = 3 * cosf(a), y = 3 * sinf(a);
    expect("exp", a, r_exp(r_splat(a))[0], exp((double)a), b);
    expect("log", b, r_log(r_splat(b))[0], log((double)b), fmax(fabsf(a), 1e-3));
    expect("atan", a, r_small_atan(r_splat(sinf(a)))[0], atan((double)sinf(a)), 1);
    expect("atan2", a, r_atan2(r_splat(y), r_splat(x))[0], atan2((double)y, x), 1);
  }
  expect("exp", -INFINITY, r_exp(r_splat(-INFINITY))[0], 0, 1e-30);
  expect("exp", 1e3, r_exp(r_splat(1e3F))[0], INFINITY, 0);
  expect("exp", NAN, r_exp(r_splat(NAN))[0], NAN, 0);
  expect("log", -1, r_log(r_splat(-1))[0], NAN, 0);
  expect("atan2", 0, r_atan2(r_splat(0), r_splat(0))[0], 0, 0);
  expect("atan2", 0, r_atan2(r_splat(0), r_splat(-1))[0], M_PI, 1);
  return failures > 0;
}
