/* How the CV that the user sees, y, follows from the internal coordinate s.
 *
 * The density of s is m(s) exp(-G(s)), where m is the geometric measure. Everything is estimated
 * and stored as G, which stays smooth where the density of y vanishes or diverges. */
#ifndef FESFM_CV_CHART_H
#define FESFM_CV_CHART_H

typedef enum chart_measure {
  MEASURE_FLAT,
  MEASURE_CIRCLE,
  MEASURE_SPHERE,
  MEASURE_SINE,
  MEASURE_COUNT
} chart_measure;

enum { CONFINED_ONE = 1, CONFINED_BOTH };

typedef struct chart {
  char name[96], unit[24]; /* such as "dihedral 5 7 9 15" and "degrees" */
  int cosine; /* y = cos s; otherwise y = offset + scale s */
  double scale, offset;
  chart_measure measure; /* m is 1, s, s^2 or sin s */
  int periodic;
  double low, high; /* the limits of s; they may be infinite */
  int cut; /* s can pass `high`, but the mean force is not valid there */
  double period; /* of s, where a range has cut it open; else 0 */
  int confined; /* the user has set one limit, or both; else 0 */
} chart;

double chart_value(const chart *c, double s);
double chart_coordinate(const chart *c, double y);
/* y, less whole periods if that brings it into a range. */
double chart_fold(const chart *c, double y);
/* The sum of log m over `dims` charts. */
double chart_log_measure(const chart *charts, int dims, const double *s);
/* m'/m */
double chart_measure_slope(const chart *c, double s);
/* F(y) - G(s), summed over `dims` charts. */
double chart_geometric_term(const chart *charts, int dims, const double *s);
/* dF/dy from dG/ds. */
double chart_force(const chart *c, double s, double slope);
/* Two numbers that can be averaged: s and 0, or its cosine and sine round the period. */
void chart_embed(const chart *c, double s, double *pair);
/* s brought within the limits. */
double chart_confine(const chart *c, double s);

#endif
