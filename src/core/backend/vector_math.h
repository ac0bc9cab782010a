/* The exponential, the logarithm and the arctangent of a vector, for real_vector.h. They sit in the
 * innermost loops, where a call to SLEEF would spill every register. The polynomials are minimax
 * fits, and the results are good to 5e-7. */
#ifndef FESFM_BACKEND_VECTOR_MATH_H
#define FESFM_BACKEND_VECTOR_MATH_H

/* c[0] + c[1] a + ... + c[6] a^6, in Estrin's order, which has a short chain. */
KERNEL real r_sextic(real a, const float *c) {
  const real a2 = a * a;
  return (c[0] + c[1] * a) + a2 * (c[2] + c[3] * a) + a2 * a2 * ((c[4] + c[5] * a) + a2 * c[6]);
}

/* a 2^n, for whole n from -127, which gives 0, to 128, which gives infinity. */
KERNEL real r_scale(real a, real n) {
#if LANES == 16
  return _mm512_scalef_ps(a, n);
#else
  return a * (real)((r_bits)(n + (0x1p23F + 127)) << 23);
#endif
}

KERNEL real r_exp(real a) {
  a = r_max(r_splat(-88), r_min(r_splat(89), a));
  const real n = r_round(a * (float)M_LOG2E), r = (a - n * 0.693359375F) + n * 2.12194440e-4F;
  const real r2 = r * r, tail = (0.166676362F + 0.0418979303F * r) + 0.00829031464F * r2;
  return r_scale((1 + 0.999999707F * r) + r2 * (0.499991495F + r * tail), n);
}

/* NaN unless a is positive and finite. */
KERNEL real r_log(real a) {
  const r_bits root = (r_bits)r_splat((float)M_SQRT1_2), shifted = (r_bits)a - root;
  const real n = __builtin_convertvector((mask)shifted >> 23, real);
  const real r = (real)((shifted & 0x7fffff) + root) - 1;
  const float series[] = {-0.500005844F, 0.333352614F, -0.249614649F, 0.198882768F,
                          -0.173259976F, 0.163356481F, -0.100346132F};
  const real rest = r_select(a > 0, n * (float)M_LN2 + (0 * a + r), r_splat(NAN));
  return rest + r * r * r_sextic(r, series);
}

/* From -1 to 1. */
KERNEL real r_small_atan(real a) {
  const float series[] = {-0.33331659F,   0.199627037F,  -0.139765806F,  0.0979423026F,
                          -0.0577735275F, 0.0230400909F, -0.00435539295F};
  return a + a * (a * a) * r_sextic(a * a, series);
}

KERNEL real r_atan2(real y, real x) {
  const real across = r_abs(y), along = r_abs(x);
  real angle = r_small_atan(r_min(across, along) / (r_max(along, across) + 1e-37F));
  angle = r_select(across > along, (float)M_PI_2 - angle, angle);
  angle = r_select(x < 0, (float)M_PI - angle, angle);
  return (real)((r_bits)angle | ((r_bits)y & 0x80000000));
}

#endif
