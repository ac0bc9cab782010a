/* The free energy at one time of the path. */
#ifndef FESFM_SURFACE_SLICE_H
#define FESFM_SURFACE_SLICE_H

#include "surface/tally.h"

/* The height in kT up to which walkers are judged. */
#define RELEVANT_KT 8.0

/* Between the estimators, in kT. */
#define GRAVE_DISAGREEMENT 0.05

typedef enum evidence {
  EVIDENCE_NONE, /* the level only continues that of the neighbours */
  EVIDENCE_WEAK, /* too few populations for an error: good enough to steer, not to report */
  EVIDENCE_SOUND
} evidence;

typedef struct slice {
  float *level; /* G in each cell; m exp(-G) integrates to 1 */
  cv_field field; /* the same, smooth */
  unsigned char *evidence;
  float *replicas; /* cells x populations, as from fit_replicas */
  double log_z; /* of the unbiased ensemble, against the one that the walkers started in */
} slice;

/* What the estimate says about itself. Errors are rms values over the relevant cells, in kT. */
typedef struct slice_quality {
  double reach; /* of the mean force, as a share of the grid */
  double disagreement; /* between mean forces and weights, if it is beyond their noise; else 0 */
  double resolution; /* the error that the size of the cells may cause */
  double populations; /* their effective number */
  double weak_mass; /* the probability in cells of weak evidence */
} slice_quality;

/* Check memory->failed afterwards. */
slice slice_make(const cv_grid *grid, int populations, arena *memory);

/* Whether one from a file has some evidence, and none of an unknown kind. */
int slice_is_sound(const slice *s);

typedef enum slice_depth {
  SLICE_LEVELS, /* the replicas stay as they are */
  SLICE_ERRORS,
  SLICE_COMPARED /* also sets the disagreement, and a reach of 0 to the one with the least error */
} slice_depth;

/* `bias` is the one that the records were made under, and quality->reach is the one to use. */
fesfm_status slice_estimate(const tally *tallies, int populations, const cv_field *bias,
                            const chart *charts, slice_depth depth, slice_quality *quality,
                            slice *out);

/* G - log m in a cell, the least of which marks the minimum. */
double slice_height(const slice *s, const chart *charts, int cell);
/* The cell of least height among those with at least this evidence; -1 if there is none. */
int slice_lowest(const slice *s, const chart *charts, evidence least);
/* The cells with at least this evidence, up to `ceiling` above the lowest. */
cv_range slice_extent(const slice *s, const chart *charts, evidence least, double ceiling);

#endif
