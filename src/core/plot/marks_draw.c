/* Draws the marks and the path. */
#include <string.h>

#include "plot/marks.h"

enum { RADIUS = 5, TEXT_HEIGHT = 14, DIGIT_WIDTH = 8 };

typedef struct spot {
  double x, y;
} spot;

/* About a centre. */
typedef struct box {
  spot centre;
  double half_width, half_height;
} box;

static spot spot_of(const frame *f, const marks *m, const table_point *p) {
  return (spot){
      ruler_place(&f->x, p->y[f->axes[0]]),
      ruler_place(&f->y, f->axes[1] == ENERGY_AXIS ? m->kt * p->value : p->y[f->axes[1]])};
}

/* Whether the step to a point goes round a period, and so across the frame. */
static int crosses_seam(const frame *f, const marks *m, const table_point *p) {
  for (const int *a = f->axes; a < f->axes + 2; a++)
    if (*a != ENERGY_AXIS && m->grid->periodic[*a] &&
        fabs(p->y[*a] - p[-1].y[*a]) > m->grid->cells[*a] * m->grid->step[*a] / 2)
      return 1;
  return 0;
}

/* The line goes through the middles of the steps, which rounds off the stairs of the grid. */
void marks_draw_path(FILE *file, const frame *f, const marks *m) {
  if (!m->barrier) return;
  const table_point *first = m->barrier->points, *last = first + m->barrier->count - 1;
  fputs("<path fill=\"none\" stroke=\"#f26b1d\" stroke-width=\"3\" stroke-linecap=\"round\" d=\"",
        file);
  for (const table_point *p = first; p <= last; p++) {
    const spot here = spot_of(f, m, p);
    if (p == first || crosses_seam(f, m, p)) fprintf(file, "M%.1f,%.1f", here.x, here.y);
    const spot next = p == last || crosses_seam(f, m, p + 1) ? here : spot_of(f, m, p + 1);
    fprintf(file, " %.1f,%.1f", (here.x + next.x) / 2, (here.y + next.y) / 2);
  }
  fputs("\"/>\n", file);
}

static void draw_symbol(FILE *file, spot at, int is_pass) {
  if (is_pass)
    fprintf(file, "<path class=\"pass\" d=\"M%.1f %.1fl6 6l-6 6l-6 -6z\" fill=\"#ffd23f\"", at.x,
            at.y - 6);
  else
    fprintf(file, "<circle class=\"minimum\" cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"#fff\"", at.x,
            at.y, RADIUS);
  fputs(" stroke=\"#222\" stroke-width=\"1.2\"/>\n", file);
}

static int is_free(const frame *f, const box *b, const box *taken, int count) {
  for (const box *t = taken; t < taken + count; t++)
    if (fabs(t->centre.x - b->centre.x) < t->half_width + b->half_width &&
        fabs(t->centre.y - b->centre.y) < t->half_height + b->half_height)
      return 0;
  return b->centre.y - b->half_height >= f->y.end && b->centre.y + b->half_height <= f->y.start;
}

/* Under a minimum and over a pass, or else on the other side; nowhere if there is no room. Returns
 * the number of boxes that are then taken. */
static int draw_number(FILE *file, const frame *f, const marks *m, const mark *item, box *taken,
                       int count) {
  char text[32];
  const double value = item->point.value < 0.005 ? 0 : m->kt * item->point.value;
  snprintf(text, sizeof text, value < m->kt ? "%.2g" : "%.3g", value);
  const spot at = spot_of(f, m, &item->point);
  const double half = DIGIT_WIDTH * (double)strlen(text) / 2 + 2,
               x = clamp(at.x, f->x.start + half + 2, f->x.end - half - 2);
  for (int attempt = 0; attempt < 2; attempt++) {
    const double side = attempt == item->is_pass ? 1 : -1;
    const box b = {{x, at.y + side * (RADIUS + 3 + TEXT_HEIGHT / 2.0)}, half, TEXT_HEIGHT / 2.0};
    if (!is_free(f, &b, taken, count)) continue;
    fprintf(file,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" rx=\"3\" fill=\"#fff\" "
            "fill-opacity=\"0.85\"/>\n",
            x - half, b.centre.y - b.half_height, 2 * half, TEXT_HEIGHT);
    svg_text(file, x, b.centre.y + 4.5, "text-anchor=\"middle\" font-size=\"13\"", text);
    taken[count] = b;
    return count + 1;
  }
  return count;
}

/* A projection has other heights than the marks, so those get no numbers there. */
void marks_draw(FILE *file, const frame *f, const marks *m) {
  box taken[2 * MOST_MARKS];
  const mark *shown[MOST_MARKS];
  int count = 0;
  for (const mark *item = m->items; item < m->items + m->count; item++) {
    const spot at = spot_of(f, m, &item->point);
    if (!(at.y >= f->y.end - 1)) continue; /* a curve may leave the frame */
    draw_symbol(file, at, item->is_pass);
    shown[count] = item;
    taken[count++] = (box){at, RADIUS, RADIUS};
  }
  for (int k = 0, symbols = count; k < symbols && m->grid->dims < 3; k++)
    count = draw_number(file, f, m, shown[k], taken, count);
}
