/* The potential of mean force W: F without the geometric factors of the CVs that a table keeps. For
 * a distance in space, W = F + 2 log r. */
#ifndef FESFM_SURFACE_PMF_H
#define FESFM_SURFACE_PMF_H

#include "surface/table.h"

/* F - W at a point y, up to a constant. */
double pmf_geometric_term(const cv_transform *const *transforms, int dims, const double *y);
/* Turns F into W, with its minimum at 0. The factors are exact, so the errors stay. */
void pmf_from_table(table *t, const cv_transform *const *transforms);

#endif
