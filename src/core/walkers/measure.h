/* Measures the monitored walkers. */
#ifndef FESFM_WALKERS_MEASURE_H
#define FESFM_WALKERS_MEASURE_H

#include "surface/surface.h"
#include "walkers/ensemble.h"
#include "walkers/statistics.h"

/* The sum of the walkers' weights, in units of the largest, whose log is `top`. */
double measure_weights(const walker *walkers, int count, double *top);
/* Those of one block. `offset` is taken off dU/dt, so that single precision holds it. */
void measure_walkers(const ensemble *e, int block, double offset, walker_statistics *out);
/* Sets the spreads and the rejection. `values` is scratch for `count` numbers. */
void measure_stage(const walker_statistics *observed, int count, double *values,
                   stage_statistics *out);
/* Whether most walkers are beyond the walls of a range that the user has given. */
int measure_escape(const ensemble *e);
/* The speeds are those of a marginal; the crossing time is of all CVs. */
cv_motion measure_motion(const ensemble *e, int marginal);
/* Their energy less the F of their CVs, by the surface of each marginal. Its median stands for the
 * mean, and there is no spread. */
energy_statistics measure_cooled(const ensemble *e, const surface *known);

#endif
