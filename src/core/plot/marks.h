/* Minima, passes and the path of a barrier, on a curve or a map. */
#ifndef FESFM_PLOT_MARKS_H
#define FESFM_PLOT_MARKS_H

#include "model/barrier_answer.h"
#include "plot/svg.h"
#include "surface/basins.h"

enum { MOST_MARKS = 2 * MAX_BASINS + 3 };

typedef struct mark {
  table_point point;
  int is_pass;
} mark;

typedef struct marks {
  mark items[MOST_MARKS]; /* the first have the first claim to room for their numbers */
  int count;
  const fesfm_barrier *barrier; /* may be NULL */
  const cv_grid *grid;
  double kt;
} marks;

/* The ends and the pass of `b`, unless that is NULL; and with `all`, the lowest minima of `t` and
 * the passes that join them. */
fesfm_status marks_find(const fesfm_surface *s, const table *t, int all, const fesfm_barrier *b,
                        marks *out);
/* Within an open frame. */
void marks_draw_path(FILE *file, const frame *f, const marks *m);
/* Over a closed one. */
void marks_draw(FILE *file, const frame *f, const marks *m);

#endif
