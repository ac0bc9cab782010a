#include "model/model_layout.h"

#include "base/words.h"

#define TEXT(key, array) ((model_text){key, array, sizeof(array), NULL, 0})
#define NUMBER(key, value) ((model_text){key, NULL, 0, &(value), 0})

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
  *next++ = NUMBER("systematic_error", model->surface.systematic);
  *next = NUMBER("height", model->surface.height);
  next++->optional = 1;
  *next = NUMBER("error_height", model->surface.error_height);
  next++->optional = 1;
  for (int a = 0; a < model->surface.dims; a++) {
    *next = TEXT("", model->surface.transforms[a].name);
    words_append(next++->key, sizeof next->key, "cv%d", a + 1);
    *next = TEXT("", model->surface.transforms[a].unit);
    words_append(next++->key, sizeof next->key, "cv%d_unit", a + 1);
  }
  return (int)(next - texts);
}

int model_frame_tensors(fesfm_model *model, model_frame *frame, tensor *tensors) {
  surface *f = &model->surface;
  tensors[0] = (tensor){"charts", TENSOR_F64, 2, {f->dims, TRANSFORM_COLUMNS}, frame->transforms};
  tensors[1] = (tensor){"grids", TENSOR_F64, 3, {f->count, f->dims, 2}, frame->grids};
  tensors[2] = (tensor){"log_z", TENSOR_F64, 1, {f->count}, frame->log_z};
  tensors[3] = (tensor){"path", TENSOR_F64, 1, {PATH_POINTS}, f->path.t};
  return 4;
}

static tensor window_tensor(const surface *f, int k, const char *part, tensor_type type,
                            void *data) {
  tensor t = {.type = type, .rank = f->dims, .data = data};
  words_append(t.name, sizeof t.name, "slice.%d.%s", k, part);
  for (int a = 0; a < f->dims; a++) t.shape[a] = f->windows[k].field.grid.cells[a];
  return t;
}

int model_array_tensors(fesfm_model *model, tensor *tensors) {
  const surface *f = &model->surface;
  tensor *next = tensors;
  for (int k = 0; k < f->count; k++) {
    *next++ = window_tensor(f, k, "level", TENSOR_F32, f->windows[k].level);
    *next++ = window_tensor(f, k, "evidence", TENSOR_U8, f->windows[k].coverage);
    *next = window_tensor(f, k, "replicas", TENSOR_F32, f->windows[k].deviations);
    next->shape[next->rank++] = f->populations;
    next++;
  }
  *next++ = (tensor){
      "flow.axes", TENSOR_F64, 2, {f->dims, sizeof(flow_axis) / sizeof(double)}, model->flow.axes};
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
