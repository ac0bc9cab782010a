#include "cv/transform.h"

#include "base/numeric.h"

/* Keeps logarithms and quotients finite at the ends of a range. */
static double positive(double a) { return fmax(a, 1e-100); }

double transform_value(const cv_transform *c, double s) {
  return c->cosine ? cos(s) : c->offset + c->scale * s;
}

double transform_coordinate(const cv_transform *c, double y) {
  return c->cosine ? acos(clamp(y, -1, 1)) : (y - c->offset) / c->scale;
}

double transform_fold(const cv_transform *c, double y) {
  const double centre = transform_value(c, (c->low + c->high) / 2);
  return c->period > 0 ? centre + remainder(y - centre, c->period * c->scale) : y;
}

/* dy/ds */
static double stretch(const cv_transform *c, double s) {
  return c->cosine ? -positive(sin(s)) : c->scale;
}

double transform_log_jacobian(const cv_transform *transforms, int dims, const double *s) {
  double sum = 0;
  for (int a = 0; a < dims; a++) {
    if (transforms[a].jacobian == JACOBIAN_SINE) sum += log(positive(sin(s[a])));
    else if (transforms[a].jacobian != JACOBIAN_FLAT)
      sum += (transforms[a].jacobian == JACOBIAN_SPHERE ? 2 : 1) * log(positive(s[a]));
  }
  return sum;
}

double transform_log_mean_jacobian(const cv_transform *transforms, int dims, const double *s,
                                   const double *widths) {
  double sum = 0;
  for (int a = 0; a < dims; a++)
    if (transforms[a].jacobian == JACOBIAN_SPHERE) sum += log1p(square(widths[a] / s[a]) / 12);
  return sum + transform_log_jacobian(transforms, dims, s);
}

double transform_jacobian_slope(const cv_transform *c, double s) {
  if (c->jacobian == JACOBIAN_FLAT) return 0;
  if (c->jacobian == JACOBIAN_SINE) return cos(s) / positive(sin(s));
  return (c->jacobian == JACOBIAN_SPHERE ? 2 : 1) / positive(s);
}

double transform_geometric_term(const cv_transform *transforms, int dims, const double *s) {
  double sum = -transform_log_jacobian(transforms, dims, s);
  for (int a = 0; a < dims; a++) sum += log(fabs(stretch(&transforms[a], s[a])));
  return sum;
}

double transform_force(const cv_transform *c, double s, double slope) {
  const double curvature = c->cosine ? cos(s) / positive(sin(s)) : 0; /* d/ds log |dy/ds| */
  return (slope + (curvature - transform_jacobian_slope(c, s))) / stretch(c, s);
}

void transform_embed(const cv_transform *c, double s, double *pair) {
  const double turn = c->periodic ? 2 * M_PI * s / (c->high - c->low) : 0;
  pair[0] = c->periodic ? cos(turn) : s;
  pair[1] = sin(turn);
}

double transform_confine(const cv_transform *c, double s) {
  const double period = c->high - c->low;
  return c->periodic ? s - period * floor((s - c->low) / period) : clamp(s, c->low, c->high);
}
