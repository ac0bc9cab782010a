/* Free energies between regions of the CVs. */
#ifndef FESFM_SURFACE_REGION_H
#define FESFM_SURFACE_REGION_H

#include "surface/jackknife.h"
#include "surface/surface.h"

typedef struct region {
  double mass; /* its probability; points without coverage count as empty */
  double missing; /* the best guess at what those would add */
  jackknife moments; /* the deviations of its free energy, times the mass */
} region;

/* A region in slices of equal width along one CV. */
typedef struct region_slices {
  double low, step; /* in s. They end where the region does, or where the coverage does */
  int count;
  region *slices;
} region_slices;

/* Fails unless the two ends along one CV ascend. */
fesfm_status region_check_ends(const double *ends, int cv);
/* `ends` are a lower and a higher y for each CV. The slices are made in `memory`. */
fesfm_status region_slice(const surface *f, double progress, const double *ends, int axis,
                          arena *memory, region_slices *out);
region region_sum(const region *parts, int count);
/* How much lower its free energy would be with what is missing, in kT. */
static inline double region_shortfall(const region *r) {
  return r->mass > 0 ? log1p(r->missing / r->mass) : 0;
}
/* The free energy of `to` less that of `from`, in kT. Both have some mass. */
double region_gap(const surface *f, const region *from, const region *to, double *error);

/* The same as an answer, in kT. */
typedef struct region_comparison {
  double gap, error;
  double shortfall; /* the most that points without coverage may shift it; part of the error */
} region_comparison;
region_comparison region_compare(const surface *f, const region *from, const region *to);

/* Of the regions with these ends, as in fesfm_model_between. */
fesfm_status region_difference(const surface *f, double progress, const double *from,
                               const double *to, region_comparison *out);

#endif
