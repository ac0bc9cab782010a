#include "cv/chart.h"

#include "base/numeric.h"

/* Keeps logarithms and quotients finite at the ends of a range. */
static double positive(double a) { return fmax(a, 1e-100); }

double chart_value(const chart *c, double s) {
  return c->cosine ? cos(s) : c->offset + c->scale * s;
}

double chart_coordinate(const chart *c, double y) {
  return c->cosine ? acos(clamp(y, -1, 1)) : (y - c->offset) / c->scale;
}

double chart_fold(const chart *c, double y) {
  const double centre = chart_value(c, (c->low + c->high) / 2);
  return c->period > 0 ? centre + remainder(y - centre, c->period * c->scale) : y;
}

/* dy/ds */
static double stretch(const chart *c, double s) { return c->cosine ? -positive(sin(s)) : c->scale; }

double chart_log_measure(const chart *charts, int dims, const double *s) {
  double sum = 0;
  for (int a = 0; a < dims; a++) {
    if (charts[a].measure == MEASURE_SINE) sum += log(positive(sin(s[a])));
    else if (charts[a].measure != MEASURE_FLAT)
      sum += (charts[a].measure == MEASURE_SPHERE ? 2 : 1) * log(positive(s[a]));
  }
  return sum;
}

double chart_measure_slope(const chart *c, double s) {
  if (c->measure == MEASURE_FLAT) return 0;
  if (c->measure == MEASURE_SINE) return cos(s) / positive(sin(s));
  return (c->measure == MEASURE_SPHERE ? 2 : 1) / positive(s);
}

double chart_geometric_term(const chart *charts, int dims, const double *s) {
  double sum = -chart_log_measure(charts, dims, s);
  for (int a = 0; a < dims; a++) sum += log(fabs(stretch(&charts[a], s[a])));
  return sum;
}

double chart_force(const chart *c, double s, double slope) {
  const double bend = c->cosine ? cos(s) / positive(sin(s)) : 0; /* d/ds log |dy/ds| */
  return (slope + (bend - chart_measure_slope(c, s))) / stretch(c, s);
}

void chart_embed(const chart *c, double s, double *pair) {
  const double turn = c->periodic ? 2 * M_PI * s / (c->high - c->low) : 0;
  pair[0] = c->periodic ? cos(turn) : s;
  pair[1] = sin(turn);
}

double chart_confine(const chart *c, double s) {
  const double period = c->high - c->low;
  return c->periodic ? s - period * floor((s - c->low) / period) : clamp(s, c->low, c->high);
}
