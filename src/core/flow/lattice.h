/* The density of a surface at one time, split into the rows that an autoregressive flow learns: the
 * distribution of each CV, given the cells of those before it. */
#ifndef FESFM_FLOW_LATTICE_H
#define FESFM_FLOW_LATTICE_H

#include "flow/spline_flow.h"
#include "surface/surface.h"

/* Within a cell, the density is taken at so many points along an axis. */
enum { LATTICE_POINTS = 4 };

typedef struct lattice {
  cv_grid grid;
  /* For each axis, in the cells of the grid that ends with it: the probability, and the mean fall
   * of the log density across the cell, along that axis. */
  float *masses[FESFM_MAX_CVS], *tilts[FESFM_MAX_CVS];
} lattice;

/* Fails as density_make does. The arrays are made in `memory`. */
fesfm_status lattice_make(const surface *f, double progress, int cells, arena *memory,
                          lattice *out);
/* The number of an axis's rows. */
int lattice_rows(const lattice *l, int axis);
/* Sets the earlier CVs of a point to the centre of a row. */
void lattice_set_context(const lattice *l, int axis, int row, const spline_work *w, int point);
/* The coordinate of one of the points along an axis. */
double lattice_point(const lattice *l, int axis, int point);
/* The probabilities of all points of a row, which add up to that of the row. */
void lattice_row(const lattice *l, int axis, int row, float *probabilities);
/* The total variation distance of a flow from it, on coarse cells. */
fesfm_status lattice_misfit(const lattice *l, double progress, spline_work *w, double *misfit);

#endif
