/* What a picture of a surface shows, and its measures in pixels. */
#ifndef FESFM_PLOT_PICTURE_H
#define FESFM_PLOT_PICTURE_H

#include "plot/marks.h"

enum { LEFT = 104, TOP = 76, HEIGHT = 420, BOTTOM = 70, CURVE_WIDTH = 640, BAR_ROOM = 140 };

typedef struct picture {
  const fesfm_surface *view;
  const fesfm_model *model; /* of that */
  table whole, maps[FESFM_MAX_CVS];
  int map_count;
  struct marks marks;
} picture;

/* An axis of a table of the surface, between two places in the picture. */
ruler picture_axis(const fesfm_surface *view, const table *t, int axis, double start, double end);

#endif
