/* Lays out the picture of a surface: a curve, a map, or the three projections. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/output.h"
#include "base/words.h"
#include "plot/heading.h"

ruler picture_axis(const fesfm_surface *view, const table *t, int axis, double start, double end) {
  const cv_transform *c = view->transforms[axis];
  const cv_range range = grid_range(&t->grid);
  ruler out = {range.low[axis],
               range.high[axis],
               start,
               end,
               strcmp(c->unit, "degrees") == 0 ? SCALE_DEGREES : SCALE_PLAIN,
               ""};
  words_append(out.label, sizeof out.label, strcmp(c->unit, "1") == 0 ? "%s" : "%s (%s)",
               view->labels[axis][0] ? view->labels[axis] : c->name, c->unit);
  return out;
}

/* From 0 to the highest point, or to `most` kT. */
static ruler energy_axis(const picture *p, const table *tables, int count, double most) {
  double top = 0.5;
  for (const table *t = tables; t < tables + count; t++)
    for (int i = 0; i < grid_size(&t->grid); i++) top = fmax(top, t->value[i]);
  ruler out = {0, fmin(top, most) * p->model->notes.kt, TOP + HEIGHT, TOP, 0, ""};
  words_append(out.label, sizeof out.label, "%s (%s)", heading_quantity(p),
               p->model->notes.energy_unit);
  return out;
}

/* The outer walls of a range that was not given would dwarf all that lies between them. */
static double curve_top(const picture *p) {
  const surface *f = &p->model->surface;
  const table *t = &p->whole;
  int first = 0, last = grid_size(&t->grid) - 1;
  double top = 25;
  if (f->height == 0) return top;
  if (!p->view->transforms[0]->confined && !t->grid.periodic[0]) {
    const int steep_first = !(t->value[first] < f->height / 2),
              steep_last = !(t->value[last] < f->height / 2);
    while (steep_first && first < last && !(t->value[first] < t->value[first + 1])) first++;
    while (steep_last && first < last && !(t->value[last] < t->value[last - 1])) last--;
  }
  for (int i = first; i <= last; i++) top = fmax(top, 1.1 * t->value[i]);
  return top;
}

static void write_curve(FILE *file, const picture *p) {
  heading_write(file, p, LEFT + CURVE_WIDTH + 36);
  frame f = {picture_axis(p->view, &p->whole, 0, LEFT, LEFT + CURVE_WIDTH),
             energy_axis(p, &p->whole, 1, curve_top(p)),
             {0, ENERGY_AXIS}};
  const int has_marks = p->marks.count > 0; /* whose numbers need room */
  f.y.low = (has_marks ? -0.09 : -0.04) * f.y.high;
  f.y.high *= has_marks ? 1.1 : 1.05;
  svg_frame_open(file, &f);
  plot_curve(file, &f, &p->whole, p->model->notes.kt);
  marks_draw_path(file, &f, &p->marks);
  svg_frame_close(file, &f);
  marks_draw(file, &f, &p->marks);
}

/* The height up to which nearly every contour closes within the coverage. */
static double known_height(const picture *p) {
  enum { MOST = 100 };
  const int most = (int)clamp(p->model->surface.height, 20, MOST);
  int rim[MOST + 1] = {0}, total = 0, height = 0;
  for (const table *t = p->maps; t < p->maps + p->map_count; t++)
    for (int i = 0; i < 4 * grid_size(&t->grid); i++) {
      const int next = grid_neighbour(&t->grid, i / 4, i % 2, i & 2 ? 1 : -1);
      if (next < 0 || !isnan(t->value[next]) || isnan(t->value[i / 4])) continue;
      rim[(int)fmin(t->value[i / 4], most)]++;
      total++;
    }
  for (int passed = 0; height < most && 20 * (passed += rim[height]) <= total;) height++;
  return height;
}

static fesfm_status write_maps(FILE *file, const picture *p) {
  const int right = p->map_count * (LEFT + HEIGHT);
  heading_write(file, p, right + BAR_ROOM);
  ruler bar = energy_axis(p, p->maps, p->map_count, fmax(RELEVANT_KT, known_height(p)));
  const double step = round_step(bar.high, 14);
  const int levels = (int)floor(bar.high / step + 0.3);
  bar.high = levels * step;
  for (int k = 0; k < p->map_count; k++) {
    const double left = LEFT + k * (LEFT + HEIGHT);
    const int across = k == 2, up = k == 0 ? 1 : 2;
    const frame f = {picture_axis(p->view, &p->whole, across, left, left + HEIGHT),
                     picture_axis(p->view, &p->whole, up, TOP + HEIGHT, TOP),
                     {across, up}};
    svg_frame_open(file, &f);
    TRY(plot_map(file, &f, &p->maps[k], step / p->model->notes.kt, levels));
    marks_draw_path(file, &f, &p->marks);
    svg_frame_close(file, &f);
    marks_draw(file, &f, &p->marks);
  }
  plot_colour_bar(file, &bar, right + 24, levels);
  return FESFM_OK;
}

static fesfm_status write_picture(FILE *file, const void *content) {
  const picture *p = content;
  if (p->map_count) TRY(write_maps(file, p));
  else write_curve(file, p);
  fputs("</svg>\n", file);
  return FESFM_OK;
}

fesfm_status fesfm_surface_write_plot(const fesfm_surface *s, int with_marks,
                                      const fesfm_barrier *b, const char *path) {
  SCRATCH(scratch);
  picture p = {.view = s, .model = s->model, .map_count = s->dims * (s->dims - 1) / 2};
  if (b && (b->surface != s || b->is_pmf != s->is_pmf))
    return FAIL(FESFM_BAD_INPUT, "The barrier is of another surface. Find it again on this one");
  if (b) p.whole = b->table;
  else TRY(view_fine_table(s, ALL_AXES, &scratch, &p.whole));
  p.maps[0] = p.whole;
  for (int k = 0; k < 3 && s->dims == 3; k++)
    TRY(view_fine_table(s, 7 - (4 >> k), &scratch, &p.maps[k]));
  TRY(marks_find(s, &p.whole, with_marks, b, &p.marks));
  return output_write(path, write_picture, &p);
}

fesfm_status fesfm_model_write_plot(const fesfm_model *model, double time, const char *path) {
  if (model->joint) return fesfm_model_write_overview(model, time, NULL, path);
  fesfm_surface whole = {.model = model, .time = time};
  TRY(view_locate(&whole));
  return fesfm_surface_write_plot(&whole, 1, NULL, path);
}
