/* Harmonic walls that keep the CVs in their range. They stand outside it, so they do not change F
 * within it. */
#ifndef FESFM_ESTIMATE_WALLS_H
#define FESFM_ESTIMATE_WALLS_H

#include "surface/grid.h"

typedef struct walls {
  cv_range at; /* where they start to rise; infinite where there is none */
  double width[FESFM_MAX_CVS]; /* over which they rise by kT / 2 */
} walls;

/* For a CV that moves by `pace` in a step, and covers `span`. */
double wall_width(double pace, double span);
/* In kT. Adds to `gradient` unless that is NULL. */
double walls_energy(const walls *w, int dims, const double *s, double *gradient);
/* One step of walls that close in on `goal` from wherever the CVs are. */
void walls_approach(walls *w, const walls *goal, int dims, const double *s, const double *pace);

#endif
