/* How the CV that the user sees, y, follows from the internal coordinate s.
 *
 * The density of s is m(s) exp(-G(s)), where m is the Jacobian. Everything is estimated
 * and stored as G, which stays smooth where the density of y vanishes or diverges. */
#ifndef FESFM_CV_TRANSFORM_H
#define FESFM_CV_TRANSFORM_H

typedef enum jacobian_form {
  JACOBIAN_FLAT,
  JACOBIAN_CIRCLE,
  JACOBIAN_SPHERE,
  JACOBIAN_SINE,
  JACOBIAN_COUNT
} jacobian_form;

enum { CONFINED_ONE = 1, CONFINED_BOTH };

typedef struct cv_transform {
  char name[96], unit[24]; /* such as "dihedral 5 7 9 15" and "degrees" */
  int cosine; /* y = cos s; otherwise y = offset + scale s */
  double scale, offset;
  jacobian_form jacobian; /* m is 1, s, s^2 or sin s */
  int periodic;
  double low, high; /* the limits of s; they may be infinite */
  int cut; /* s can pass `high`, but the mean force is not valid there */
  double period; /* of s, where a range has cut it open; else 0 */
  int confined; /* the user has set one limit, or both; else 0 */
} cv_transform;

double transform_value(const cv_transform *c, double s);
double transform_coordinate(const cv_transform *c, double y);
/* y, less whole periods if that brings it into a range. */
double transform_fold(const cv_transform *c, double y);
/* The sum of log m over `dims` transforms. */
double transform_log_jacobian(const cv_transform *transforms, int dims, const double *s);
/* Likewise of its mean over a cell about s, which for a sphere is more than at the centre. */
double transform_log_mean_jacobian(const cv_transform *transforms, int dims, const double *s,
                                   const double *widths);
/* m'/m */
double transform_jacobian_slope(const cv_transform *c, double s);
/* F(y) - G(s), summed over `dims` transforms. */
double transform_geometric_term(const cv_transform *transforms, int dims, const double *s);
/* dF/dy from dG/ds. */
double transform_force(const cv_transform *c, double s, double slope);
/* Two numbers that can be averaged: s and 0, or its cosine and sine round the period. */
void transform_embed(const cv_transform *c, double s, double *pair);
/* s brought within the limits. */
double transform_confine(const cv_transform *c, double s);

#endif
