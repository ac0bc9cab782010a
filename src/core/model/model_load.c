/* A right checksum does not make a file sound, so all that indexes or divides is checked too. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "model/model_layout.h"

#define REQUIRE(condition, what) \
  if (!(condition)) return FAIL(FESFM_BAD_INPUT, "%s is out of range", what)

static fesfm_status read_texts(const safetensors *file, fesfm_model *model) {
  model_text texts[MODEL_MAX_TEXTS];
  for (const model_text *t = texts, *end = t + model_texts(model, texts); t < end; t++) {
    const char *text = safetensors_text(file, t->key);
    if (!text && t->optional) continue;
    if (!text ||
        (t->number ? !word_to_number(text, t->number) || *t->number < 0 : strlen(text) >= t->size))
      return FAIL(FESFM_BAD_INPUT, "its entry '%s' is missing or malformed", t->key);
    if (t->number) continue;
    for (size_t i = 0; i <= strlen(text); i++) { /* it goes into comments and XML */
      const int breaks = text[i] == '\n' && t->text == model->notes.warnings;
      t->text[i] = (char)(!text[i] || breaks || (text[i] >= ' ' && text[i] <= '~') ? text[i] : '?');
    }
  }
  REQUIRE(model->notes.kt > 0 && model->notes.bins <= 1e6, "kT or bins");
  for (int m = 0; m < model_marginals(model); m++)
    REQUIRE(model_surfaces(model)[m].systematic < 1e6, "the error");
  return FESFM_OK;
}

static fesfm_status read_transforms(const model_frame *frame, surface *f) {
  for (int a = 0; a < f->dims; a++) {
    const double *row = frame->transforms + a * TRANSFORM_COLUMNS;
    cv_transform *c = &f->transforms[a];
    REQUIRE(row[1] > 0 && row[1] < 1e100 && fabs(row[2]) < 1e100 && row[3] >= 0 &&
                row[3] < JACOBIAN_COUNT && row[5] < row[6],
            "a coordinate transform");
    c->cosine = row[0] != 0;
    c->scale = row[1];
    c->offset = row[2];
    c->jacobian = (jacobian_form)row[3];
    c->periodic = row[4] != 0;
    c->low = row[5] > -1e30 ? row[5] : -INFINITY;
    c->high = row[6] < 1e30 ? row[6] : INFINITY;
    c->cut = row[7] != 0;
    c->period = row[9];
    c->confined = row[8] == CONFINED_BOTH ? CONFINED_BOTH : row[8] != 0;
    REQUIRE(!c->periodic || isfinite(c->high - c->low), "a period");
  }
  REQUIRE(path_is_sound(&f->path), "the path");
  return FESFM_OK;
}

/* Sizes come from tensors that are in the file, so a small file cannot ask for much memory. */
static fesfm_status make_windows(const safetensors *file, const model_frame *frame,
                                 fesfm_model *model, int marginal) {
  surface *f = model_surfaces(model) + marginal;
  const double *grids = frame->grids;
  for (int k = 0; k < f->count; k++) {
    char bare[32] = "", name[48];
    tensor t;
    words_append(bare, sizeof bare, "slice.%d.replicas", k);
    model_name(model, marginal, bare, name, sizeof name);
    TRY(safetensors_find(file, name, &t));
    if (k == 0) f->populations = t.shape[f->dims];
    REQUIRE(t.rank == f->dims + 1 && t.type == TENSOR_F32 && t.shape[f->dims] == f->populations &&
                f->populations <= MAX_POPULATIONS && tensor_bytes(&t) <= (size_t)16 << 20,
            name);
    cv_grid grid = {.dims = f->dims, .cells = {1, 1, 1}, .step = {1, 1, 1}};
    for (int a = 0; a < f->dims; a++) {
      grid.cells[a] = t.shape[a];
      grid.periodic[a] = f->transforms[a].periodic;
      grid.low[a] = *grids++;
      grid.step[a] = *grids++;
    }
    REQUIRE(grid_is_sound(&grid), "a grid");
    f->windows[k] = window_make(&grid, f->populations, &f->memory);
    f->windows[k].log_z = frame->log_z[k];
  }
  return f->memory.failed ? OUT_OF_MEMORY() : FESFM_OK;
}

/* A file has none if it holds the paper's flow, or no samples. */
static fesfm_status read_spline(const safetensors *file, fesfm_model *model) {
  spline_flow *f = &model->spline;
  tensor tensors[SPLINE_TENSORS];
  if (!json_object_get(file->header, SPLINE_MISFITS)) return FESFM_OK;
  TRY(safetensors_find(file, SPLINE_MISFITS, tensors));
  REQUIRE(tensors->rank == 1 && tensors->shape[0] <= SPLINE_TIMES,
          "the number of the flow's times");
  spline_flow_init(f, fesfm_model_cv_count(model), model_surfaces(model), tensors->shape[0],
                   &model->memory);
  if (model->memory.failed) return OUT_OF_MEMORY();
  for (int k = 0, n = model_spline_tensors(f, tensors); k < n; k++)
    TRY(safetensors_copy(file, &tensors[k]));
  for (int a = 0; a < f->dims; a++)
    for (int k = 0; k < SPLINE_PIECES; k++)
      REQUIRE(f->knots[a][k] < f->knots[a][k + 1], "a knot of the flow");
  return FESFM_OK;
}

static fesfm_status read_surface(const safetensors *file, fesfm_model *model, int marginal) {
  surface *f = model_surfaces(model) + marginal;
  tensor tensors[SURFACE_TENSORS];
  char name[48];
  model_name(model, marginal, "grids", name, sizeof name);
  TRY(safetensors_find(file, name, tensors));
  REQUIRE(tensors->rank == 3 && tensors->shape[0] <= MAX_WINDOWS &&
              tensors->shape[1] <= (model->joint ? 1 : FESFM_MAX_CVS),
          "the number of CVs or of windows");
  f->count = tensors->shape[0];
  f->dims = tensors->shape[1];
  model_frame frame;
  for (int k = 0, n = model_frame_tensors(model, marginal, &frame, tensors); k < n; k++)
    TRY(safetensors_copy(file, &tensors[k]));
  TRY(read_transforms(&frame, f));
  TRY(make_windows(file, &frame, model, marginal));
  REQUIRE(f->populations == model_surfaces(model)->populations, "the number of populations");
  for (int k = 0, n = model_window_tensors(model, marginal, tensors); k < n; k++)
    TRY(safetensors_copy(file, &tensors[k]));
  for (window_fes *s = f->windows; s < f->windows + f->count; s++) {
    REQUIRE(window_is_sound(s), "the coverage");
    field_set(&s->field, s->level);
  }
  return FESFM_OK;
}

static fesfm_status read_paper_flow(const safetensors *file, fesfm_model *model) {
  const surface *f = &model->surface;
  tensor tensors[SURFACE_TENSORS];
  model->flow = flow_make(f->dims, f->transforms, &model->memory);
  if (model->memory.failed) return OUT_OF_MEMORY();
  for (int k = 0, n = model_other_tensors(model, tensors); k < n; k++)
    TRY(safetensors_copy(file, &tensors[k]));
  for (const flow_axis *a = model->flow.axes; a < model->flow.axes + f->dims; a++)
    REQUIRE(a->low < a->high && a->width > 0, "an axis of the flow");
  return full_model_take(file, f->transforms, f->dims, &model->full);
}

static fesfm_status add_joint(const safetensors *file, fesfm_model *model) {
  int dims = 0;
  for (; dims < MAX_MARGINALS; dims++) {
    char key[24] = "";
    words_append(key, sizeof key, "cv%d", dims + 1);
    if (!safetensors_text(file, key)) break;
  }
  REQUIRE(dims > FESFM_MAX_CVS, "the number of CVs");
  return model_add_joint(model, dims);
}

static fesfm_status read_samples(const safetensors *file, fesfm_model *model) {
  sample_list *l = &model->joint->samples;
  tensor t;
  *l = (sample_list){.dims = model->joint->dims, .blocks = model->joint->marginals->populations};
  if (!json_object_get(file->header, JOINT_SAMPLES)) return FESFM_OK;
  TRY(safetensors_find(file, JOINT_SAMPLES, &t));
  REQUIRE(t.rank == 2 && t.shape[1] == SAMPLE_S + l->dims, "the shape of its samples");
  l->count = t.shape[0];
  if (!(l->rows = NEW(&model->memory, float, (size_t)l->count *t.shape[1]))) return OUT_OF_MEMORY();
  model_other_tensors(model, &t);
  TRY(safetensors_copy(file, &t));
  REQUIRE(sample_list_is_sound(l), "a sample");
  return FESFM_OK;
}

static fesfm_status read_model(safetensors *file, int is_joint, fesfm_model *model) {
  if (!safetensors_intact(file))
    return FAIL(FESFM_BAD_INPUT, "its checksum does not match its content");
  if (is_joint) TRY(add_joint(file, model));
  for (int m = 0; m < model_marginals(model); m++) TRY(read_surface(file, model, m));
  TRY(read_texts(file, model));
  TRY(read_spline(file, model));
  archive extras = {.loading = 1, .file = *file};
  TRY(extras_archive(&extras, &model->extras, &model->surface, &model->memory));
  return (is_joint ? read_samples : read_paper_flow)(file, model);
}

static fesfm_status damaged(fesfm_status status, const char *path) {
  if (status != FESFM_BAD_INPUT) return status;
  return FAIL(status, "The model file %s is damaged: %s. Copy it again, or run the job again", path,
              fesfm_last_error());
}

static fesfm_status load(const char *path, int takes_many, fesfm_model **model) {
  __attribute__((cleanup(safetensors_close))) safetensors file = {0};
  TRY(damaged(safetensors_open(path, "model file", &file), path));
  const char *format = safetensors_text(&file, "format"),
             *version = safetensors_text(&file, "format_version");
  if (!format || !version || strcmp(format, MODEL_FORMAT) != 0)
    return FAIL(FESFM_BAD_INPUT,
                "%s is damaged, or is no FESFM model. Give the file that the keyword 'model' wrote",
                path);
  const int is_joint = strcmp(version, JOINT_MODEL_VERSION) == 0;
  if (!is_joint && strcmp(version, MODEL_VERSION) != 0)
    return FAIL(
        FESFM_BAD_INPUT,
        "The model file %s has format version %.16s, and this FESFM reads versions up to %s. "
        "Unless the file is damaged, update FESFM",
        path, version, JOINT_MODEL_VERSION);
  if (is_joint && !takes_many)
    return FAIL(FESFM_BAD_INPUT,
                "The model %s has more than %d CVs. Take fewer from it, by keep in fesfm_sample; "
                "or, in a program with room for %d, call fesfm_model_load_many",
                path, FESFM_MAX_CVS, FESFM_MAX_COMPONENTS);
  fesfm_model *loaded = calloc(1, sizeof *loaded);
  if (!loaded) return OUT_OF_MEMORY();
  const fesfm_status status = damaged(read_model(&file, is_joint, loaded), path);
  if (status == FESFM_OK) *model = loaded;
  else fesfm_model_free(loaded);
  return status;
}

fesfm_status fesfm_model_load(const char *path, fesfm_model **model) {
  return load(path, 0, model);
}

fesfm_status fesfm_model_load_many(const char *path, fesfm_model **model) {
  return load(path, 1, model);
}
