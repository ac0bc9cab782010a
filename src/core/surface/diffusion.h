/* The diffusion coefficient along one CV, and the mean first passage times that follow from it.
 * Lengths are in s, and times in the caller's unit. */
#ifndef FESFM_SURFACE_DIFFUSION_H
#define FESFM_SURFACE_DIFFUSION_H

#include "surface/series.h"

typedef struct diffusion {
  double lag; /* D is the slope of the mean squared displacement from this to twice this; 0 if it
                 was not measured */
  double change; /* without a plateau, by what share D changes at other lags; else 0 */
  double displacement; /* rms, at twice the lag */
  double speed; /* rms, over one step */
  char time_unit[24];
  local_fit coefficient;
} diffusion;

/* The values of `squares` are the squared displacements over 1, 2, 4, ... steps, or -1 where there
 * is none. It leaves the lag 0 if they are too few. */
fesfm_status diffusion_fit(const series *squares, double time_step, const surface *f, arena *memory,
                           diffusion *out);

typedef struct passage {
  double time, error;
  double wall_share; /* of the resistance, where D is too low for the nearness of an end */
  double transmission; /* the diffusive flux over that of transition state theory */
} passage;

/* From one s until the other is first reached, either way round if the CV is periodic. */
fesfm_status diffusion_passage(const diffusion *d, const surface *f, double from, double to,
                               passage *out);

#endif
