/* Lays out the picture of a surface: a curve, a map, or the three projections. */
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/output.h"
#include "base/words.h"
#include "model/model.h"
#include "plot/svg.h"

enum { LEFT = 104, TOP = 76, HEIGHT = 420, BOTTOM = 70, CURVE_WIDTH = 640, BAR_ROOM = 140 };

typedef struct picture {
  const fesfm_model *model;
  double time;
  table whole, maps[FESFM_MAX_CVS];
  int map_count;
} picture;

static ruler cv_axis(const picture *p, int a, double start, double end) {
  const cv_transform *c = &p->model->surface.transforms[a];
  const cv_range range = grid_range(&p->whole.grid);
  ruler out = {range.low[a], range.high[a], start, end, strcmp(c->unit, "degrees") == 0, ""};
  words_append(out.label, sizeof out.label, strcmp(c->unit, "1") == 0 ? "%s" : "%s (%s)", c->name,
               c->unit);
  return out;
}

/* From 0 to the highest point, or to `most` kT. */
static ruler energy_axis(const picture *p, const table *tables, int count, double most) {
  double top = 0.5;
  for (const table *t = tables; t < tables + count; t++)
    for (int i = 0; i < grid_size(&t->grid); i++) top = fmax(top, t->value[i]);
  ruler out = {0, fmin(top, most) * p->model->notes.kt, TOP + HEIGHT, TOP, 0, ""};
  words_append(out.label, sizeof out.label, "Free energy (%s)", p->model->notes.energy_unit);
  return out;
}

static void write_head(FILE *file, const picture *p, int width) {
  const model_notes *notes = &p->model->notes;
  const int height = TOP + HEIGHT + BOTTOM + (notes->warnings[0] ? 24 : 0);
  fprintf(file,
          "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d "
          "%d\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"16\" fill=\"#222\">\n"
          "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
          width, height, width, height);
  char title[160] = "", caption[200] = "";
  words_append(title, sizeof title, "Free energy at T = %g%s", notes->temperature,
               strcmp(notes->unit_style, "lj") != 0 ? " K" : "");
  if (p->time < 1) words_append(title, sizeof title, ", time %g of the path", p->time);
  words_append(caption, sizeof caption, "Error %.2g kT rms under %g kT. %s", p->whole.rms_error,
               p->whole.relevant_height,
               p->map_count ? "White: higher, or no data." : "Band: two standard errors.");
  svg_text(file, LEFT, 32, "font-size=\"21\" font-weight=\"bold\"", title);
  svg_text(file, LEFT, 56, "font-size=\"14\" fill=\"#555\"", caption);
  if (notes->warnings[0])
    svg_text(file, LEFT, height - 12, "font-size=\"14\" fill=\"#b3261e\"",
             "This run gave warnings: see the log, or the head of the surface file.");
}

/* The outer walls of a range that was not given would dwarf all that lies between them. */
static double curve_top(const picture *p) {
  const surface *f = &p->model->surface;
  const table *t = &p->whole;
  int first = 0, last = grid_size(&t->grid) - 1;
  double top = 25;
  if (f->height == 0) return top;
  if (!f->transforms->confined && !f->transforms->periodic) {
    const int steep_first = !(t->value[first] < f->height / 2),
              steep_last = !(t->value[last] < f->height / 2);
    while (steep_first && first < last && !(t->value[first] < t->value[first + 1])) first++;
    while (steep_last && first < last && !(t->value[last] < t->value[last - 1])) last--;
  }
  for (int i = first; i <= last; i++) top = fmax(top, 1.1 * t->value[i]);
  return top;
}

static void write_curve(FILE *file, const picture *p) {
  write_head(file, p, LEFT + CURVE_WIDTH + 36);
  frame f = {cv_axis(p, 0, LEFT, LEFT + CURVE_WIDTH), energy_axis(p, &p->whole, 1, curve_top(p)),
             0};
  f.y.low = -0.04 * f.y.high;
  f.y.high *= 1.05;
  svg_frame_open(file, &f);
  plot_curve(file, &f, &p->whole, p->model->notes.kt);
  svg_frame_close(file, &f);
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
  write_head(file, p, right + BAR_ROOM);
  ruler bar = energy_axis(p, p->maps, p->map_count, fmax(RELEVANT_KT, known_height(p)));
  const double step = round_step(bar.high, 14);
  const int levels = (int)floor(bar.high / step + 0.3);
  bar.high = levels * step;
  for (int k = 0; k < p->map_count; k++) {
    const double left = LEFT + k * (LEFT + HEIGHT);
    const frame f = {cv_axis(p, k == 2, left, left + HEIGHT),
                     cv_axis(p, k == 0 ? 1 : 2, TOP + HEIGHT, TOP), k};
    svg_frame_open(file, &f);
    TRY(plot_map(file, &f, &p->maps[k], step / p->model->notes.kt, levels));
    svg_frame_close(file, &f);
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

fesfm_status fesfm_model_write_plot(const fesfm_model *model, double time, const char *path) {
  SCRATCH(scratch);
  const int dims = model->surface.dims;
  picture p = {.model = model, .time = time, .map_count = dims * (dims - 1) / 2};
  double progress = 0;
  TRY(model_progress(model, time, &progress));
  TRY(table_make(&model->surface, progress, (int[]){360, 144, 60}[dims - 1], &scratch, &p.whole));
  p.maps[0] = p.whole;
  for (int k = 0; k < 3 && dims == 3; k++)
    TRY(table_make_as(
        &model->surface,
        (table_request){.progress = progress, .bins = p.whole.grid.cells[0], .keep = 7 - (4 >> k)},
        &scratch, &p.maps[k]));
  return output_write(path, write_picture, &p);
}
