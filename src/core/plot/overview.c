/* The picture of more CVs than a grid takes: a curve for each, and maps of the most coupled pairs.
 */
#include "base/error.h"
#include "base/numeric.h"
#include "base/output.h"
#include "base/words.h"
#include "plot/heading.h"
#include "surface/pairs.h"

enum { COLUMNS = SHOWN_PAIRS, SIDE = 330, CURVE_HEIGHT = 200, MAP_LEVELS = 12, CURVE_TOP = 20 };

typedef struct overview {
  const fesfm_model *model;
  double time;
  int curves, maps;
  fesfm_surface *views[MAX_MARGINALS + SHOWN_PAIRS]; /* the curves, and then the maps */
  double information[SHOWN_PAIRS];
} overview;

static void release(overview *o) {
  for (int k = 0; k < o->curves + o->maps; k++) fesfm_surface_free(o->views[k]);
}

static ruler energy_ruler(const overview *o, double low, double high, double bottom, double top) {
  ruler out = {low * o->model->notes.kt, high * o->model->notes.kt, bottom, top, 0, ""};
  words_append(out.label, sizeof out.label, "Free energy (%s)", o->model->notes.energy_unit);
  return out;
}

static void write_curves(FILE *file, const overview *o) {
  double highest = 0.5;
  for (int k = 0; k < o->curves; k++) highest = fmax(highest, o->views[k]->table.highest);
  highest = fmin(highest, fmax(CURVE_TOP, o->model->joint->marginals->height));
  for (int k = 0; k < o->curves; k++) {
    const int left = LEFT + k % COLUMNS * (LEFT + SIDE),
              top = TOP + k / COLUMNS * (CURVE_HEIGHT + BOTTOM);
    const table *t = &o->views[k]->table;
    const frame f = {picture_axis(o->views[k], t, 0, left, left + SIDE),
                     energy_ruler(o, -0.04 * highest, 1.05 * highest, top + CURVE_HEIGHT, top),
                     {0, ENERGY_AXIS}};
    svg_frame_open(file, &f);
    plot_curve(file, &f, t, o->model->notes.kt);
    svg_frame_close(file, &f);
  }
}

static fesfm_status write_maps(FILE *file, const overview *o, int top) {
  const double kt = o->model->notes.kt, step = round_step(RELEVANT_KT * kt, MAP_LEVELS) / kt;
  const int levels = (int)ceil(RELEVANT_KT / step);
  for (int k = 0; k < o->maps; k++) {
    const fesfm_surface *view = o->views[o->curves + k];
    const int left = LEFT + k * (LEFT + SIDE);
    const frame f = {picture_axis(view, &view->table, 0, left, left + SIDE),
                     picture_axis(view, &view->table, 1, top + SIDE, top),
                     {0, 1}};
    char caption[64] = "";
    words_append(caption, sizeof caption, "Mutual information %.3f", o->information[k]);
    svg_text(file, left, top - 8, PLAIN, caption);
    svg_frame_open(file, &f);
    TRY(plot_map(file, &f, &view->table, step, levels));
    svg_frame_close(file, &f);
  }
  const ruler bar = energy_ruler(o, 0, levels * step, top + SIDE, top);
  if (o->maps) plot_colour_bar(file, &bar, o->maps * (LEFT + SIDE) + 24, levels);
  return FESFM_OK;
}

static fesfm_status write_overview(FILE *file, const void *content) {
  const overview *o = content;
  const model_notes *notes = &o->model->notes;
  const int below = TOP + 24 + (o->curves + COLUMNS - 1) / COLUMNS * (CURVE_HEIGHT + BOTTOM),
            foot = below + (o->maps ? SIDE + BOTTOM : 0);
  char title[160] = "";
  words_append(title, sizeof title, "Free energy along each of %d CVs", o->curves);
  heading_add_temperature(notes, title, sizeof title);
  if (o->time < 1) words_append(title, sizeof title, ", time %g of the path", o->time);
  svg_open(file, COLUMNS * (LEFT + SIDE) + BAR_ROOM, foot + 24);
  svg_text(file, LEFT, 32, TITLE, title);
  svg_text(
      file, LEFT, 56, PLAIN,
      o->maps
          ? "Bands: two standard errors. Maps: the most coupled pairs; white is higher, or no data."
          : "Bands: two standard errors.");
  write_curves(file, o);
  TRY(write_maps(file, o, below));
  if (notes->warnings[0]) svg_text(file, LEFT, foot + 10, ALARM, RUN_WARNED);
  fputs("</svg>\n", file);
  return FESFM_OK;
}

fesfm_status fesfm_model_write_overview(const fesfm_model *model, double time,
                                        const char *const *labels, const char *path) {
  SCRATCH(scratch);
  __attribute__((cleanup(release))) overview o = {.model = model, .time = time};
  const joint_model *joint = model->joint;
  pair_histogram *pairs = NULL;
  if (!joint)
    return FAIL(FESFM_BAD_INPUT, "The model has a grid of all its CVs. Use fesfm_model_write_plot");
  for (; o.curves < joint->dims; o.curves++)
    TRY(fesfm_surface_create(model, time, 0, 1 << o.curves, &o.views[o.curves]));
  TRY(pairs_rank(&joint->samples, joint->marginals, &scratch, &pairs));
  for (int k = 0; k < SHOWN_PAIRS && time == 1; k++) {
    const fesfm_status status = fesfm_surface_create(
        model, time, 0, 1 << pairs[k].first | 1 << pairs[k].second, &o.views[o.curves + o.maps]);
    if (status == FESFM_OK) o.information[o.maps++] = pairs[k].information;
    else if (status != FESFM_BAD_SYSTEM) return status; /* that is a lack of samples */
  }
  for (int k = 0; k < o.curves + o.maps && labels; k++)
    for (int cv = 0; cv < joint->dims; cv++)
      if (labels[cv]) fesfm_surface_label(o.views[k], cv, labels[cv]);
  return output_write(path, write_overview, &o);
}
