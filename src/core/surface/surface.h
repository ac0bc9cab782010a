/* The free energy along the whole path, as windows at equal steps of progress. */
#ifndef FESFM_SURFACE_SURFACE_H
#define FESFM_SURFACE_SURFACE_H

#include "surface/path.h"
#include "surface/window.h"
#include "tuning/parameters.h"

typedef struct surface {
  arena memory;
  int dims, populations, count;
  cv_transform transforms[FESFM_MAX_CVS];
  schedule path;
  window_fes windows[MAX_WINDOWS];
  double systematic; /* an error that the jackknife deviations do not show, in kT */
  double height; /* up to which it was sought, in kT; 0 for as far as the samples happened to go */
  double error_height; /* up to which its error is quoted; 0 for `height` */
} surface;

/* Errors are quoted over the points within this many kT of the minimum. */
static inline double surface_relevant_height(const surface *f) {
  return f->error_height > 0 ? f->error_height : f->height > 0 ? f->height : RELEVANT_KT;
}

typedef struct surface_point {
  enum coverage coverage;
  double level, slope[FESFM_MAX_CVS], rate; /* G, and its derivatives by s and by progress */
  double deviations[MAX_POPULATIONS];
} surface_point;

/* Fills `level` at any coverage. */
void surface_evaluate(const surface *f, double progress, const double *s, int with_deviations,
                      surface_point *point);
/* The range that holds the sound cells up to `height` above the minimum. */
cv_range surface_extent(const surface *f, double progress, double height);
static inline const window_fes *surface_last(const surface *f) { return &f->windows[f->count - 1]; }
/* log(Z1 / Z0) */
static inline double surface_log_z(const surface *f) {
  return surface_last(f)->log_z - f->windows->log_z;
}

#endif
