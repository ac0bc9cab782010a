/* From a histogram to a surface with errors, and to what the checks need. */
#ifndef FESFM_ESTIMATE_ASSESS_H
#define FESFM_ESTIMATE_ASSESS_H

#include "estimate/spline_fit.h"
#include "surface/surface.h"

/* All of it is about the points under the surface's height that have an error bar, except that the
 * range is that of all that were visited. */
typedef struct assessment {
  double error; /* rms, in kT; infinite if there are no such points */
  double drift, memory, lanes; /* variance ratios of halves, quarters and lanes */
  double volume;
  double weak_share; /* of the visited volume: it has no error bar, or no samples of late */
  cv_range covered; /* along a period it may cross the seam */
  double closed[FESFM_MAX_CVS]; /* 1 where it goes all round */
  cv_range end_heights; /* the least F on each face of that range */
  cv_range pile_ups; /* as from histogram_pile_up */
  double contradictions; /* a bit for each estimator that was dropped */
} assessment;

typedef struct assess_request {
  int allowed; /* a bit for each estimator that is valid */
  int equilibrated; /* so that the estimators must agree */
  int bins; /* of the table whose error counts */
} assess_request;

/* `f` has its CVs, transforms and height, and gets its one window. Improves the plan. */
fesfm_status assess(const histogram *h, assess_request request, fit_plan *plan, surface *f,
                    assessment *out);

#endif
