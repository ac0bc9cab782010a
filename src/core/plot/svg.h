/* Frames, axes and text in SVG. */
#ifndef FESFM_PLOT_SVG_H
#define FESFM_PLOT_SVG_H

#include <stdio.h>

#include "surface/table.h"

enum { SCALE_PLAIN, SCALE_DEGREES, SCALE_LOGARITHMIC };

typedef struct ruler {
  double low, high;
  double start, end; /* where those lie in the picture */
  int scale;
  char label[160];
} ruler;

enum { ENERGY_AXIS = -1 };

typedef struct frame {
  ruler x, y;
  int axes[2]; /* of the surface, along x and y */
} frame;

double ruler_place(const ruler *a, double value);
/* A round step that cuts `span` into at most `parts`. */
double round_step(double span, int parts);

void svg_open(FILE *file, int width, int height);
/* `attributes` are SVG's; `text` is escaped. */
void svg_text(FILE *file, double x, double y, const char *attributes, const char *text);
/* Ticks and the label of a vertical axis that stands at x. `side` is -1 for left and 1
 * for right. */
void svg_vertical_axis(FILE *file, const ruler *a, double x, int side, double step);
/* What is drawn between these two is clipped to the frame. */
void svg_frame_open(FILE *file, const frame *f);
void svg_frame_close(FILE *file, const frame *f);

/* F times `scale`, with a band of two standard errors. */
void plot_curve(FILE *file, const frame *f, const table *t, double scale);
/* Filled contours of F at `levels` multiples of `step`, in kT. */
fesfm_status plot_map(FILE *file, const frame *f, const table *t, double step, int levels);
void plot_colour_bar(FILE *file, const ruler *a, double x, int levels);

#endif
