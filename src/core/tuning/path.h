/* Spaces the stages at equal steps of thermodynamic length (Crooks, Phys. Rev. Lett. 99, 100602).
 */
#ifndef FESFM_TUNING_PATH_H
#define FESFM_TUNING_PATH_H

#include "surface/path.h"
#include "walkers/statistics.h"

/* Raises the spreads near a large one. */
void path_widen(path_statistics *s);
/* The thermodynamic length, the integral of the spread over t. Fills `p` with equal parts of it. */
double path_schedule(const path_statistics *s, schedule *p);
/* The step and the range at any t. */
stage_statistics path_statistics_at(const path_statistics *s, double t);

#endif
