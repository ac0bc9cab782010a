/* The surface as the user gets it: on a grid in the CVs as given, in kT, with its minimum at 0. */
#ifndef FESFM_SURFACE_TABLE_H
#define FESFM_SURFACE_TABLE_H

#include "surface/surface.h"

typedef struct table {
  cv_grid grid; /* in y */
  double *value, *error; /* NaN where there is no evidence */
  double rms_error; /* over the relevant points; infinite if there are none */
} table;

/* Fails unless `bins` is 0, for the default, or makes a table of reasonable size. */
fesfm_status table_check_bins(int dims, int bins);
/* An error is that of F less its mean over the relevant points. The arrays are made in `memory`. */
fesfm_status table_make(const surface *f, double progress, int bins, arena *memory, table *out);
/* Integrates exp(-F) over one of three axes. There are no errors. */
fesfm_status table_project(const table *whole, int dropped, arena *memory, table *out);

#endif
