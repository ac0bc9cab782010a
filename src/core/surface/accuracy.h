/* How well the target's surface is known, in all the ways that a tolerance asks about. */
#ifndef FESFM_SURFACE_ACCURACY_H
#define FESFM_SURFACE_ACCURACY_H

#include "surface/table.h"

/* The errors are those of its table, in kT. */
typedef struct accuracy {
  double low; /* rms, under the relevant height; infinite if no point is known */
  double range; /* rms, under the height up to which the surface was sought; or 0 */
  double pass; /* the largest at a pass between basins; or 0 */
  double known; /* points with a value, under those heights */
  double missing; /* points and passes without a value, though they may lie under those heights */
} accuracy;

/* `t` is the table of the target, with all CVs. */
fesfm_status accuracy_of(const surface *f, const table *t, accuracy *out);
double accuracy_worst(const accuracy *a);

#endif
