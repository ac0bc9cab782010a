/* Progress runs from 0 to 1 like t, but at the pace at which the ensemble changes. */
#ifndef FESFM_SURFACE_PATH_H
#define FESFM_SURFACE_PATH_H

enum { PATH_POINTS = 513 };

typedef struct schedule {
  double t[PATH_POINTS]; /* at equal steps of progress; ascending */
} schedule;

double path_time(const schedule *p, double progress);
double path_progress(const schedule *p, double t);
/* Whether it ascends from 0 to 1. */
int path_is_sound(const schedule *p);

#endif
