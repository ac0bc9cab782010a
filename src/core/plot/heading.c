#include "plot/heading.h"

#include <string.h>

#include "base/words.h"

enum { LINE = 22, MOST_NOTES = 4 };

typedef struct note {
  const char *attributes;
  char text[160];
} note;

const char *heading_quantity(const picture *p) {
  return p->view->is_pmf ? "Potential of mean force" : "Free energy";
}

void heading_add_temperature(const model_notes *notes, char *title, size_t size) {
  words_append(title, size, " at T = %g%s", notes->temperature,
               strcmp(notes->unit_style, "lj") != 0 ? " K" : "");
}

static int list_notes(const picture *p, note *notes) {
  const fesfm_barrier *b = p->marks.barrier;
  note *next = notes;
  if (p->marks.count > 0) {
    *next = (note){PLAIN, "Circles: minima. Diamonds: passes."};
    words_append(next++->text, sizeof next->text, " %s",
                 p->map_count > 1 ? "They are those of all three CVs." : "Numbers: their heights.");
  }
  if (b) {
    *next = (note){PLAIN, ""};
    words_append(next++->text, sizeof next->text,
                 "Orange: the lowest path, with a barrier of %.4g \xc2\xb1 %.2g %s.",
                 b->height.value, b->height.error, p->model->notes.energy_unit);
  }
  if (b && b->height.warnings[0])
    *next++ = (note){ALARM, "This barrier has warnings: see the log, or the head of its profile."};
  if (p->model->notes.warnings[0]) *next++ = (note){ALARM, RUN_WARNED};
  return (int)(next - notes);
}

void heading_write(FILE *file, const picture *p, int width) {
  note notes[MOST_NOTES];
  const int count = list_notes(p, notes), foot = TOP + HEIGHT + BOTTOM,
            height = foot + count * LINE;
  svg_open(file, width, height);
  char title[160] = "", caption[200] = "";
  words_append(title, sizeof title, "%s", heading_quantity(p));
  heading_add_temperature(&p->model->notes, title, sizeof title);
  if (p->view->time < 1 && !p->view->is_tempered)
    words_append(title, sizeof title, ", time %g%s", p->view->time,
                 p->view->is_pmf ? "" : " of the path");
  words_append(caption, sizeof caption, "Error %.2g kT rms under %g kT. %s", p->whole.rms_error,
               p->whole.relevant_height,
               p->map_count ? "White: higher, or no data." : "Band: two standard errors.");
  svg_text(file, LEFT, 32, TITLE, title);
  svg_text(file, LEFT, 56, PLAIN, caption);
  for (int k = 0; k < count; k++)
    svg_text(file, LEFT, foot + (k + 0.5) * LINE, notes[k].attributes, notes[k].text);
}
