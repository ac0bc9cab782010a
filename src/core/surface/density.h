/* Draws from the surface at one time: a cell by Walker's alias method, then a point in it from the
 * exponential with the surface's slope. */
#ifndef FESFM_SURFACE_DENSITY_H
#define FESFM_SURFACE_DENSITY_H

#include "surface/surface.h"

typedef struct density_cell {
  float keep; /* the chance that a draw stays here, and does not go to `alias` */
  int alias;
  float tilt[FESFM_MAX_CVS]; /* the fall of the log density across the cell */
  short place[FESFM_MAX_CVS];
} density_cell;

typedef struct density {
  cv_grid grid;
  int size;
  density_cell *cells;
  double *mass; /* adds up to 1 */
} density;

/* The density to the given power, on `cells` cells an axis. The arrays are made in `memory`. */
fesfm_status density_make(const surface *f, double progress, double power, int cells, arena *memory,
                          density *out);
/* From 1 + dims uniform numbers. The first picks the cell, and must have more than 32 bits. */
void density_draw(const density *d, const double *uniforms, double *s);

#endif
