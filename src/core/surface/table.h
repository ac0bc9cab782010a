/* The surface as the user gets it: on a grid in the CVs as given, in kT, with its minimum at 0. */
#ifndef FESFM_SURFACE_TABLE_H
#define FESFM_SURFACE_TABLE_H

#include "surface/surface.h"

typedef struct table {
  cv_grid grid; /* in y */
  double *value, *error; /* NaN where there is no coverage */
  double rms_error; /* over the relevant points; infinite if there are none */
  int populations;
  float *deviations; /* points x populations */
  double lowest, offsets[MAX_POPULATIONS]; /* what has been taken off the values and the jackknife
                                              deviations */
  double highest, systematic, relevant_height;
} table;

typedef struct table_request {
  double progress;
  int bins; /* 0 for the default */
  int keep; /* a bit for each CV; 0 for all */
  int from_seam; /* a periodic axis has its first point at its seam */
  int whole_periods; /* a bit for each CV that is to go all round, about 0, though it has a range */
} table_request;

/* Fails unless `bins` is 0, for the default, or makes a table of reasonable size. */
fesfm_status table_check_bins(int dims, int bins);
/* An error is that of F less its mean over the relevant points. The arrays are made in `memory`. */
fesfm_status table_make_as(const surface *f, table_request request, arena *memory, table *out);
static inline fesfm_status table_make(const surface *f, double progress, int bins, arena *memory,
                                      table *out) {
  const table_request request = {progress, bins, 0, 0, 0};
  return table_make_as(f, request, memory, out);
}
/* The number of points that are NaN. */
int table_left_out(const table *t);
/* For a table that keeps all CVs: the best guess at a grid point, whatever its coverage. */
double table_guess(const table *t, const surface *f, double progress, int point);
/* For programs that take no NaN: the value at a grid point, or else the highest of all, and its
 * slope along an axis, from the neighbours that have one. */
double table_filled(const table *t, int point);
double table_slope(const table *t, int point, int axis);
/* At any point y, for a table that keeps all CVs. Gives the error too. */
double table_at(const table *t, const surface *f, double progress, const double *y, double *error);

#endif
