/* The minimum energy path, and configurations near it, over the coordinates that can move. */
#ifndef FESFM_LEARN_STRING_H
#define FESFM_LEARN_STRING_H

#include "base/random.h"
#include "system/system.h"

typedef struct terrain {
  const fesfm_job_options *options;
  int size, *coordinates; /* their places in a whole configuration */
  double *x, *force; /* whole */
} terrain;

/* In kT; infinite where it is not finite. Fills the gradient. */
double terrain_energy(const terrain *t, const double *point, double *gradient);

typedef struct string {
  int images, size;
  double *points; /* at equal distances */
  double length;
} string;

/* The simplified string method (E, Ren and Vanden-Eijnden, J. Chem. Phys. 126, 164103): steepest
 * descent of every image, the ends too, and then equal spacing. Starts from s->points. */
fesfm_status string_relax(const terrain *t, string *s);
/* The point and the unit tangent at a share of the length. Past the ends the path goes
 * straight on. */
void string_at(const string *s, double share, double *point, double *tangent);
/* `count` points from Metropolis-adjusted Langevin chains that start at the images. */
fesfm_status string_surround(const terrain *t, const string *s, int count, double *points);

#endif
