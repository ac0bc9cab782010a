#include <math.h>

#include "plot/svg.h"

/* Points `from` to `to`, in either direction, moved by so many standard errors. */
static void trace(FILE *file, const frame *f, const table *t, double scale, int from, int to,
                  double errors) {
  for (int i = from, step = to < from ? -1 : 1; i != to + step; i += step) {
    double y = 0;
    grid_centre(&t->grid, i, &y);
    fprintf(file, "%.1f,%.1f ", ruler_place(&f->x, y),
            ruler_place(&f->y, scale * (t->value[i] + errors * t->error[i])));
  }
}

void plot_curve(FILE *file, const frame *f, const table *t, double scale) {
  for (int first = 0, last = 0; first < t->grid.cells[0]; first = last + 1) {
    last = first;
    if (isnan(t->value[first])) continue;
    while (last + 1 < t->grid.cells[0] && !isnan(t->value[last + 1])) last++;
    fputs("<polygon fill=\"#2a6fb0\" fill-opacity=\"0.25\" points=\"", file);
    trace(file, f, t, scale, first, last, 2);
    trace(file, f, t, scale, last, first, -2);
    fputs("\"/>\n<polyline fill=\"none\" stroke=\"#17497a\" stroke-width=\"2.2\" points=\"", file);
    trace(file, f, t, scale, first, last, 0);
    fputs("\"/>\n", file);
  }
}
