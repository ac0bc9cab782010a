/* The picture of a job's history: its error, the free energies of its basins, and its coverage. */
#include <string.h>

#include "base/error.h"
#include "base/output.h"
#include "base/words.h"
#include "plot/heading.h"

enum { PANEL = 190, GAP = 76, LEGEND_ROOM = 250, SHOWN_BASINS = 7 };

static const char *const COLOURS[SHOWN_BASINS] = {"#17497a", "#d55e00", "#009e73", "#7b3294",
                                                  "#e69f00", "#56b4e9", "#666666"};

/* A line with a band of two standard errors. NaN leaves a gap. */
typedef struct trend {
  double values[MOST_HISTORY], errors[MOST_HISTORY];
} trend;

static void draw(FILE *file, const frame *f, const history *h, const trend *t, const char *colour) {
  for (int i = 0; i < h->count; i++) {
    if (isnan(t->values[i])) continue;
    const int j = i > 0 && !isnan(t->values[i - 1]) ? i - 1 : i;
    double x[2], y[2], band[2];
    for (int k = 0; k < 2; k++) {
      const int at = k ? i : j;
      x[k] = ruler_place(&f->x, h->snapshots[at].time);
      y[k] = ruler_place(&f->y, t->values[at]);
      band[k] = ruler_place(&f->y, t->values[at] + 2 * t->errors[at]) - y[k];
    }
    if (t->errors[i] > 0)
      fprintf(
          file, "<path d=\"M%.0f %.1fL%.0f %.1fV%.1fL%.0f %.1fz\" fill=\"%s\" opacity=\"0.2\"/>\n",
          x[0], y[0] + band[0], x[1], y[1] + band[1], y[1] - band[1], x[0], y[0] - band[0], colour);
    fprintf(file,
            "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\" stroke-width=\"2\"/>"
            "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\" fill=\"%s\"/>\n",
            x[0], y[0], x[1], y[1], colour, x[1], y[1], colour);
  }
}

/* The frame of a panel, with an axis of time and one that holds `low` to `high`. */
static frame panel(const fesfm_model *model, int row, double low, double high, const char *label) {
  const history *h = &model->extras.history;
  const double top = TOP + row * (PANEL + GAP), last = h->snapshots[h->count - 1].time;
  frame f = {{fmin(h->snapshots->time, last / 10) / 1.1, 1.1 * last, LEFT, LEFT + CURVE_WIDTH,
              SCALE_LOGARITHMIC, ""},
             {low, high, top + PANEL, top, SCALE_PLAIN, ""},
             {0, ENERGY_AXIS}};
  words_append(f.x.label, sizeof f.x.label, "%s",
               strcmp(model->notes.prior, NO_PRIOR) == 0 ? "Steps" : "Force evaluations");
  words_append(f.y.label, sizeof f.y.label, "%s", label);
  return f;
}

static void legend(FILE *file, const frame *f, int line, const char *colour, const char *text) {
  char attributes[64] = "";
  words_append(attributes, sizeof attributes, "font-size=\"14\" fill=\"%s\"", colour);
  svg_text(file, f->x.end + 14, f->y.end + 16 + 22 * line, attributes, text);
}

/* The dashed line is how the error of independent samples would have come to the last one. */
static void write_error(FILE *file, const fesfm_model *model) {
  const history *h = &model->extras.history;
  const snapshot *last = &h->snapshots[h->count - 1];
  trend t = {0};
  double low = h->tolerance > 0 ? h->tolerance : last->error, high = low;
  for (int i = 0; i < h->count; i++) {
    t.values[i] = h->snapshots[i].error;
    low = fmin(low, t.values[i]);
    high = fmax(high, t.values[i]);
  }
  frame f = panel(model, 0, low / 1.5, fmax(1.5 * high, 7 * low), "Error (kT)");
  f.y.scale = SCALE_LOGARITHMIC;
  svg_frame_open(file, &f);
  fprintf(file, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#666\" stroke-dasharray=\"6 4\"/>\n",
          f.x.start, ruler_place(&f.y, last->error * sqrt(last->time / f.x.low)),
          ruler_place(&f.x, last->time), ruler_place(&f.y, last->error));
  if (h->tolerance > 0)
    fprintf(file, "<path d=\"M%.1f %.1fH%.1f\" stroke=\"%s\"/>\n", f.x.start,
            ruler_place(&f.y, h->tolerance), f.x.end, COLOURS[1]);
  draw(file, &f, h, &t, COLOURS[0]);
  svg_frame_close(file, &f);
  legend(file, &f, 0, COLOURS[0], "rms standard error of F");
  legend(file, &f, 1, "#666", "dashed: 1 / \xe2\x88\x9atime");
  if (h->tolerance > 0) legend(file, &f, 2, COLOURS[1], "tolerance");
}

static void write_coverage(FILE *file, const fesfm_model *model) {
  const history *h = &model->extras.history;
  trend t = {0};
  double high = 100;
  for (int i = 0; i < h->count; i++) {
    t.values[i] = 100 * h->snapshots[i].volume / h->snapshots[h->count - 1].volume;
    high = clamp(t.values[i], high, 200);
  }
  const frame f = panel(model, 1, 0, 1.1 * high, "Coverage (%)");
  svg_frame_open(file, &f);
  draw(file, &f, h, &t, COLOURS[0]);
  svg_frame_close(file, &f);
  legend(file, &f, 0, COLOURS[0], "range of the CVs with samples,");
  legend(file, &f, 1, COLOURS[0], "against that at the end");
}

/* The later half of the points sets the scale, since the first may be far off. */
static void write_basins(FILE *file, const fesfm_model *model, int count) {
  const history *h = &model->extras.history;
  const double kt = model->notes.kt;
  trend trends[SHOWN_BASINS];
  double low = 0, high = 0.1 * kt;
  for (int k = 0; k < count; k++)
    for (int i = 0; i < h->count; i++) {
      double *value = &trends[k].values[i], *error = &trends[k].errors[i];
      *value = kt * history_free_energy(h, &model->surface, i, k, error);
      *error *= kt;
      if (i < h->count / 2) continue;
      low = fmin(low, *value - 2 * *error);
      high = fmax(high, *value + 2 * *error);
    }
  char text[96] = "";
  words_append(text, sizeof text, "Basin F (%s)", model->notes.energy_unit);
  const frame f = panel(model, 2, mix(low, high, -0.1), mix(low, high, 1.2), text);
  svg_frame_open(file, &f);
  for (int k = 0; k < count; k++) draw(file, &f, h, &trends[k], COLOURS[k]);
  svg_frame_close(file, &f);
  for (int k = 0; k < count; k++) {
    text[0] = 0;
    words_append(text, sizeof text, "basin %d, at %s", k + 1,
                 view_place(model->surface.dims, h->snapshots[h->count - 1].basins[k].bottom).text);
    legend(file, &f, k, COLOURS[k], text);
  }
}

static fesfm_status write_picture(FILE *file, const void *content) {
  const fesfm_model *model = content;
  const snapshot *last = &model->extras.history.snapshots[model->extras.history.count - 1];
  int basins = 0;
  while (!model->joint && basins < SHOWN_BASINS && last->basins[basins].probability > 0) basins++;
  const int foot = TOP + (basins > 1 ? 3 : 2) * (PANEL + GAP);
  char caption[160] = "";
  words_append(
      caption, sizeof caption, "Error %.2g kT rms at the end.%s", last->error,
      basins > 1 ? " Basins are against the first, with bands of two standard errors." : "");
  svg_open(file, LEFT + CURVE_WIDTH + LEGEND_ROOM, foot + 16);
  svg_text(file, LEFT, 32, TITLE, "Convergence");
  svg_text(file, LEFT, 56, PLAIN, caption);
  write_error(file, model);
  write_coverage(file, model);
  if (basins > 1) write_basins(file, model, basins);
  if (model->notes.warnings[0]) svg_text(file, LEFT, foot + 4, ALARM, RUN_WARNED);
  fputs("</svg>\n", file);
  return FESFM_OK;
}

fesfm_status fesfm_model_write_convergence(const fesfm_model *model, const char *path) {
  if (model->extras.history.count == 0)
    return FAIL(FESFM_BAD_INPUT,
                "The model has no history. Run the job with the keyword 'convergence', until it "
                "states an error");
  return output_write(path, write_picture, model);
}
