/* How much of a surface to work out. */
#ifndef FESFM_WALKERS_EFFORT_H
#define FESFM_WALKERS_EFFORT_H

typedef enum effort {
  EFFORT_NONE,
  EFFORT_STEER, /* all windows from the mean force, with errors for the last */
  EFFORT_CHECK, /* only the last window */
  EFFORT_COMPARE, /* likewise, and its estimators are compared */
  EFFORT_REVIEW, /* all windows; for the last, the crossover is found and the estimators compared */
  EFFORT_REPORT /* all windows with errors; for the last, the estimators are compared */
} effort;

#endif
