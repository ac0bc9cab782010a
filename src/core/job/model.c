#include "job/model.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

int fesfm_model_cv_count(const fesfm_model *model) { return model->surface.dims; }

const char *fesfm_model_warnings(const fesfm_model *model) { return model->notes.warnings; }

void fesfm_model_free(fesfm_model *model) {
  if (!model) return;
  arena_free(&model->surface.memory);
  whole_free(&model->whole);
  arena_free(&model->memory);
  free(model);
}

fesfm_status model_progress(const fesfm_model *model, double time, double *progress) {
  if (!(time >= 0 && time <= 1))
    return FAIL(FESFM_BAD_INPUT, "The time is %g. Give one from 0, the prior, to 1, the target",
                time);
  *progress = path_progress(&model->surface.path, time);
  return FESFM_OK;
}

void model_write_header(const fesfm_model *model, double time, FILE *file) {
  const model_notes *notes = &model->notes;
  fprintf(file, "# units %s, temperature %.10g, kT = %.10g %s\n", notes->unit_style,
          notes->temperature, notes->kt, notes->energy_unit);
  fprintf(file, "# time %.10g on the path from prior %s (0) to the target (1), after %.0f epochs\n",
          time, notes->prior, notes->epochs);
  for (const char *line = notes->warnings; *line; line += strspn(line, "\n")) {
    const int length = (int)strcspn(line, "\n");
    fprintf(file, "# WARNING: %.*s\n", length, line);
    line += length;
  }
  for (int a = 0; a < model->surface.dims; a++) {
    const chart *c = &model->surface.charts[a];
    fprintf(file, "# column %d: %s [%s]%s\n", a + 1, c->name, c->unit,
            c->periodic ? ", periodic" : "");
  }
}
