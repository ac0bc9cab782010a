/* The free energy of a window, which is one time of the path. */
#ifndef FESFM_SURFACE_WINDOW_H
#define FESFM_SURFACE_WINDOW_H

#include "surface/grid.h"
#include "tuning/parameters.h"

typedef enum coverage {
  COVERAGE_NONE, /* the level only continues that of the neighbours */
  COVERAGE_WEAK, /* too few populations for an error: good enough to steer, not to report */
  COVERAGE_SOUND
} coverage;

typedef struct window_fes {
  float *level; /* G in each cell; m exp(-G) integrates to 1 */
  cv_field field; /* the same, smooth */
  unsigned char *coverage;
  float *deviations; /* cells x populations, as from fit_jackknife */
  float
      *samples; /* that each cell rests on, as steps of equally weighted walkers; not in a model */
  double log_z; /* of the unbiased ensemble, against the one that the walkers started in */
} window_fes;

/* Check memory->failed afterwards. */
window_fes window_make(const cv_grid *grid, int populations, arena *memory);

/* Whether one from a file has some coverage, and none of an unknown kind. */
int window_is_sound(const window_fes *s);

/* Of all its cells. */
double window_samples_sum(const window_fes *s);

/* G - log m in a cell, the least of which marks the minimum. */
double window_height(const window_fes *s, const cv_transform *transforms, int cell);
/* Likewise at any point. */
double window_height_at(const window_fes *s, const cv_transform *transforms, const double *point);
/* The least of any cell with some coverage. */
double window_least_height(const window_fes *s, const cv_transform *transforms);
/* The cell of least height among those with at least this coverage; -1 if there is none. */
int window_lowest(const window_fes *s, const cv_transform *transforms, coverage least);
/* The cells with at least this coverage, up to `height` above the lowest. */
cv_range window_extent(const window_fes *s, const cv_transform *transforms, coverage least,
                       double height);

#endif
