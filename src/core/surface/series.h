/* Samples of some quantities with their CVs, at equal intervals of a job. When there is no more
 * room, the interval doubles and every other one is dropped. */
#ifndef FESFM_SURFACE_SERIES_H
#define FESFM_SURFACE_SERIES_H

#include "surface/local_fit.h"

/* A row has the step or the cycle, the trajectory or the population, the weight among samples of
 * equal CVs, the CVs, and then the values. */
enum { SERIES_TICK, SERIES_LANE, SERIES_WEIGHT, SERIES_S };

typedef struct series {
  arena memory;
  int dims, values; /* with no values it is not in use */
  int count;
  double stride; /* in ticks */
  double *rows;
} series;

static inline int series_width(const series *s) { return SERIES_S + s->dims + s->values; }
static inline int series_capacity(const series *s) { return MOST_SERIES_NUMBERS / series_width(s); }
static inline double *series_values(const series *s, int row) {
  return s->rows + row * series_width(s) + SERIES_S + s->dims;
}

/* Empties it. `s` starts as zeros. Free s->memory after a failure too. */
fesfm_status series_reset(series *s, int dims, int values, double stride);
void series_offer(series *s, const double *row);
/* A point for each row, with no value yet, and with no weight if it lies beyond the surface. The
 * blocks are the lanes; with `cuts_time`, each is cut into as many as there is room for. NULL
 * without memory. */
fit_point *series_points(const series *s, const surface *f, int cuts_time, arena *memory);

#endif
