#include "model/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "model/barrier_summary.h"
#include "model/model_layout.h"
#include "model/view.h"

model_notes model_notes_make(const fesfm_job_options *o, const char *prior) {
  model_notes notes = {
      .temperature = o->temperature, .kt = o->boltzmann * o->temperature, .bins = o->bins};
  snprintf(notes.unit_style, sizeof notes.unit_style, "%s", o->unit_style);
  snprintf(notes.energy_unit, sizeof notes.energy_unit, "%s", o->energy_unit);
  snprintf(notes.prior, sizeof notes.prior, "%s", prior);
  return notes;
}

int fesfm_model_cv_count(const fesfm_model *model) {
  return model->joint ? model->joint->dims : model->surface.dims;
}

const char *fesfm_model_warnings(const fesfm_model *model) { return model->notes.warnings; }

static model_text find_text(const fesfm_model *model, const char *key) {
  model_text texts[MODEL_MAX_TEXTS];
  for (int k = 0, n = model_texts((fesfm_model *)model, texts); k < n; k++)
    if (strcmp(texts[k].key, key) == 0) return texts[k];
  return (model_text){0};
}

const char *fesfm_model_text(const fesfm_model *model, const char *key) {
  const char *time_unit = model->extras.diffusion.time_unit;
  return time_unit[0] && strcmp(key, "time_unit") == 0 ? time_unit : find_text(model, key).text;
}

double fesfm_model_number(const fesfm_model *model, const char *key) {
  const double *number = find_text(model, key).number;
  return number ? *number : NAN;
}

fesfm_status fesfm_model_require(const fesfm_model *model, const fesfm_cv *cv,
                                 const char *unit_style) {
  const int dims = fesfm_model_cv_count(model);
  if (strcmp(unit_style, model->notes.unit_style) != 0)
    return FAIL(FESFM_BAD_INPUT, "The model is in units %s. Use those", model->notes.unit_style);
  for (int a = 0; a < dims; a++) {
    const char *name = model_transform(model, a)->name;
    if (cv->dims != dims || strcmp(cv->requests[a].name, name) != 0)
      return FAIL(FESFM_BAD_INPUT,
                  "The model has %d CV%s, and number %d is '%s'. Give a compute of the same", dims,
                  dims > 1 ? "s" : "", a + 1, name);
  }
  return FESFM_OK;
}

fesfm_status fesfm_model_between(const fesfm_model *model, double time, const double *from,
                                 const double *to, double *difference, double *error) {
  fesfm_surface whole = {.model = model, .joint = model->joint ? model : NULL, .time = time};
  fesfm_answer answer;
  TRY(view_locate(&whole));
  TRY(fesfm_surface_between(&whole, from, to, &answer));
  *difference = answer.value;
  *error = answer.error;
  return FESFM_OK;
}

void fesfm_model_free(fesfm_model *model) {
  if (!model) return;
  for (int m = 0; m < model_marginals(model); m++) arena_free(&model_surfaces(model)[m].memory);
  full_model_free(&model->full);
  arena_free(&model->memory);
  free(model);
}

fesfm_status model_progress(const fesfm_model *model, double time, double *progress) {
  if (!(time >= 0 && time <= 1))
    return FAIL(FESFM_BAD_INPUT, "The time is %g. Give one from 0, the prior, to 1, the target",
                time);
  *progress = path_progress(&model_surfaces(model)->path, time);
  return FESFM_OK;
}

fesfm_status model_log_basins(const fesfm_model *model, logger out) {
  const surface *f = &model->surface;
  const model_notes *notes = &model->notes;
  basin basins[MAX_BASINS];
  int count = 0;
  TRY(basins_find(f, basins, &count));
  log_line(out, "basin  probability  free energy (%s)%*s  lowest at", notes->energy_unit,
           11 - (int)strlen(notes->energy_unit), "");
  for (int k = 0; k < count; k++) {
    const basin *b = &basins[k];
    log_line(out, "%5d  %11.4g  %10.4g +- %-11.2g  %s", k + 1, b->probability,
             notes->kt * b->free_energy, notes->kt * b->error, view_place(f->dims, b->bottom).text);
  }
  return count > 1 ? barrier_summary_log(model, basins, count, out) : FESFM_OK;
}

void model_write_header(const fesfm_model *model, double time, FILE *file) {
  const model_notes *notes = &model->notes;
  fprintf(file, "# units %s, temperature %.10g, kT = %.10g %s\n", notes->unit_style,
          notes->temperature, notes->kt, notes->energy_unit);
  if (strcmp(notes->prior, NO_PRIOR) == 0)
    fprintf(file, "# from biased dynamics, after %.0f steps\n", notes->epochs);
  else
    fprintf(file,
            "# time %.10g on the path from prior %s (0) to the target (1), after %.0f epochs\n",
            time, notes->prior, notes->epochs);
  view_write_warnings(notes->warnings, file);
}

void model_write_column(const cv_transform *c, int column, FILE *file) {
  fprintf(file, "# column %d: %s [%s]%s\n", column + 1, c->name, c->unit,
          c->periodic ? ", periodic" : "");
}
