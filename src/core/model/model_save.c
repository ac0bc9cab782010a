#include <math.h>
#include <string.h>

#include "base/error.h"
#include "model/model_layout.h"

static void gather(const surface *f, model_frame *frame) {
  double *grids = frame->grids;
  for (int a = 0; a < f->dims; a++) {
    const cv_transform *c = &f->transforms[a];
    const double row[TRANSFORM_COLUMNS] = {c->cosine,
                                           c->scale,
                                           c->offset,
                                           c->jacobian,
                                           c->periodic,
                                           fmax(c->low, -1e300),
                                           fmin(c->high, 1e300),
                                           c->cut,
                                           c->confined,
                                           c->period};
    memcpy(frame->transforms + a * TRANSFORM_COLUMNS, row, sizeof row);
  }
  for (int k = 0; k < f->count; k++) {
    frame->log_z[k] = f->windows[k].log_z - f->windows[0].log_z;
    for (int a = 0; a < f->dims; a++) {
      *grids++ = f->windows[k].field.grid.low[a];
      *grids++ = f->windows[k].field.grid.step[a];
    }
  }
}

/* The shortest digits that give the number back. */
static json_t *number_text(double number) {
  char text[32];
  snprintf(text, sizeof text, "%.15g", number);
  if (strtod(text, NULL) != number) snprintf(text, sizeof text, "%.17g", number);
  return json_string(text);
}

fesfm_status fesfm_model_save(const fesfm_model *model, const char *path) {
  /* The lists serve reading too; here nothing is changed. */
  fesfm_model *parts = (fesfm_model *)model;
  SCRATCH(scratch);
  model_text texts[MODEL_MAX_TEXTS];
  model_frame *frames = NEW(&scratch, model_frame, model_marginals(model));
  tensor *tensors = NEW(&scratch, tensor, MODEL_MAX_TENSORS);
  if (scratch.failed) return OUT_OF_MEMORY();
  int count = 0, failed = 0;
  for (int m = 0; m < model_marginals(model); m++) {
    gather(model_surfaces(model) + m, &frames[m]);
    count += model_frame_tensors(parts, m, &frames[m], tensors + count);
    count += model_window_tensors(parts, m, tensors + count);
  }
  count += model_other_tensors(parts, tensors + count);
  count += model_spline_tensors(&parts->spline, tensors + count);

  json_t *metadata = json_pack("{ssssss}", "format", MODEL_FORMAT, "format_version",
                               model->joint ? JOINT_MODEL_VERSION : MODEL_VERSION, "quantity",
                               "F = -kT log(density of the CVs), geometric factors included");
  if (model->full.system) count += full_model_list(&model->full, metadata, tensors + count);
  for (int k = 0, n = model_texts(parts, texts); k < n; k++)
    if (!texts[k].optional || *texts[k].number != 0)
      failed |= json_object_set_new(
          metadata, texts[k].key,
          texts[k].number ? number_text(*texts[k].number) : json_string(texts[k].text));
  archive extras = {.metadata = metadata, .tensors = tensors + count};
  fesfm_status status =
      failed ? OUT_OF_MEMORY() : extras_archive(&extras, &parts->extras, &model->surface, &scratch);
  if (status == FESFM_OK) status = safetensors_write(path, metadata, tensors, count + extras.count);
  json_decref(metadata);
  return status;
}
