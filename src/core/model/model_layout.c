#include "model/model_layout.h"

#include "base/words.h"

#define TEXT(key, array) ((model_text){key, array, sizeof(array), NULL, 0})
#define NUMBER(key, value) ((model_text){key, NULL, 0, &(value), 0})

void model_name(const fesfm_model *model, int marginal, const char *bare, char *name, size_t size) {
  name[0] = 0;
  if (model->joint) words_append(name, size, "cv%d.", marginal + 1);
  words_append(name, size, "%s", bare);
}

static int add_prefixes(const fesfm_model *model, int marginal, tensor *tensors, int count) {
  for (tensor *t = tensors; t < tensors + count; t++) {
    const tensor bare = *t;
    model_name(model, marginal, bare.name, t->name, sizeof t->name);
  }
  return count;
}

int model_texts(fesfm_model *model, model_text *texts) {
  model_notes *notes = &model->notes;
  model_text *next = texts;
  *next++ = TEXT("units", notes->unit_style);
  *next++ = TEXT("energy_unit", notes->energy_unit);
  *next++ = TEXT("prior", notes->prior);
  *next++ = TEXT("warnings", notes->warnings);
  *next++ = NUMBER("temperature", notes->temperature);
  *next++ = NUMBER("kT", notes->kt);
  *next++ = NUMBER("epochs", notes->epochs);
  *next++ = NUMBER("bins", notes->bins);
  for (int m = 0; m < model_marginals(model); m++) {
    surface *f = model_surfaces(model) + m;
    double *numbers[] = {&f->systematic, &f->height, &f->error_height};
    for (int k = 0; k < 3; k++, next++) {
      *next = (model_text){.number = numbers[k], .optional = k > 0};
      model_name(model, m, (const char *[]){"systematic_error", "height", "error_height"}[k],
                 next->key, sizeof next->key);
    }
    for (int a = 0; a < f->dims; a++) {
      *next = TEXT("", f->transforms[a].name);
      words_append(next++->key, sizeof next->key, "cv%d", m + a + 1);
      *next = TEXT("", f->transforms[a].unit);
      words_append(next++->key, sizeof next->key, "cv%d_unit", m + a + 1);
    }
  }
  return (int)(next - texts);
}

int model_frame_tensors(fesfm_model *model, int marginal, model_frame *frame, tensor *tensors) {
  surface *f = model_surfaces(model) + marginal;
  tensors[0] = (tensor){"charts", TENSOR_F64, 2, {f->dims, TRANSFORM_COLUMNS}, frame->transforms};
  tensors[1] = (tensor){"grids", TENSOR_F64, 3, {f->count, f->dims, 2}, frame->grids};
  tensors[2] = (tensor){"log_z", TENSOR_F64, 1, {f->count}, frame->log_z};
  tensors[3] = (tensor){"path", TENSOR_F64, 1, {PATH_POINTS}, f->path.t};
  return add_prefixes(model, marginal, tensors, 4);
}

static tensor window_tensor(const surface *f, int k, const char *part, tensor_type type,
                            void *data) {
  tensor t = {.type = type, .rank = f->dims, .data = data};
  words_append(t.name, sizeof t.name, "slice.%d.%s", k, part);
  for (int a = 0; a < f->dims; a++) t.shape[a] = f->windows[k].field.grid.cells[a];
  return t;
}

int model_window_tensors(fesfm_model *model, int marginal, tensor *tensors) {
  const surface *f = model_surfaces(model) + marginal;
  tensor *next = tensors;
  for (int k = 0; k < f->count; k++) {
    *next++ = window_tensor(f, k, "level", TENSOR_F32, f->windows[k].level);
    *next++ = window_tensor(f, k, "evidence", TENSOR_U8, f->windows[k].coverage);
    *next = window_tensor(f, k, "replicas", TENSOR_F32, f->windows[k].deviations);
    next->shape[next->rank++] = f->populations;
    next++;
  }
  return add_prefixes(model, marginal, tensors, (int)(next - tensors));
}

int model_other_tensors(fesfm_model *model, tensor *tensors) {
  tensor *next = tensors;
  if (model->joint) {
    const sample_list *l = &model->joint->samples;
    *next = (tensor){JOINT_SAMPLES, TENSOR_F32, 2, {l->count, SAMPLE_S + l->dims}, l->rows};
    return l->count > 0;
  }
  *next++ = (tensor){"flow.axes",
                     TENSOR_F64,
                     2,
                     {model->surface.dims, sizeof(flow_axis) / sizeof(double)},
                     model->flow.axes};
  for (int k = 0; k < FLOW_NETWORKS; k++)
    next += mlp_list(&model->flow.networks[k], (const char *[]){"flow.u.", "flow.v.", "flow.c."}[k],
                     next);
  return (int)(next - tensors);
}

int model_spline_tensors(spline_flow *f, tensor *tensors) {
  tensor *next = tensors;
  if (!f->dims) return 0;
  *next++ = (tensor){SPLINE_MISFITS, TENSOR_F64, 1, {f->times}, f->misfits};
  *next++ = (tensor){"spline.knots", TENSOR_F64, 2, {f->dims, SPLINE_KNOTS}, f->knots};
  for (int a = 0; a < f->dims; a++) {
    char prefix[24] = "";
    words_append(prefix, sizeof prefix, "spline.cv%d.", a + 1);
    next += mlp_list(&f->networks[a], prefix, next);
  }
  return (int)(next - tensors);
}
